from atrah.experiment.config.overrides import merged_settings, packed


def test_the_command_line_overrides_a_key_however_the_file_wrote_it(tmp_path):
    file = tmp_path / "it.yaml"
    file.write_text("lns: {rounds: 1}\nlns.step_days: 2\nvariants: {1.10: {gap: 0}}")
    overrides = packed(["lns.rounds=4", "lns={step_days: 3}", "variants={b: {}}"])
    assert merged_settings([file], overrides) == {
        "lns": {"rounds": 4, "step_days": 3},
        "variants": {"1.10": {"gap": 0}, "b": {}},
    }
