import pytest

from atrah.experiment.launch.command import lacks_accounting, sort_arguments


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("-n --forcerun lns it.yaml", (["it.yaml"], [], ["-n", "--forcerun", "lns"])),
        (
            "--config a.b=1 start=p.yaml it.yml -c 2",
            (["it.yml"], ["a.b=1", "start=p.yaml"], ["-c", "2"]),
        ),
        (
            "--profile p.yaml a.yaml --configfile=b.json",
            (["a.yaml", "b.json"], [], ["--profile", "p.yaml"]),
        ),
    ],
)
def test_the_configuration_may_stand_anywhere(line, expected):
    assert sort_arguments(line.split()) == expected


@pytest.mark.parametrize(
    ("storage", "lacks"), [("accounting_storage/slurmdbd", False), ("(null)", True)]
)
def test_squeue_is_asked_for_only_where_there_is_no_accounting(
    tmp_path, monkeypatch, storage, lacks
):
    mock = tmp_path / "scontrol"
    mock.write_text(f"#!/bin/sh\necho 'AccountingStorageType   = {storage}'\n")
    mock.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert lacks_accounting() == lacks
