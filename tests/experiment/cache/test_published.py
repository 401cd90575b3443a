from atrah.experiment.cache.published import is_run_published, mark_run_published


def test_a_run_needs_the_files_that_its_remedies_read_and_no_earlier_ones(tmp_path):
    what_if = tmp_path / "what-if-0123abcd.json"
    table = tmp_path / "tables-89abcdef/flights.csv"
    earlier_what_if = tmp_path / "what-if-44444444.json"
    table.parent.mkdir()
    for file in (what_if, table, earlier_what_if):
        file.write_text("content")
    mark_run_published(tmp_path, "key", [f"atrah solve {table.parent} --what-if {what_if}"])

    earlier_what_if.unlink()
    for file in (what_if, table):
        assert is_run_published(tmp_path, "key")
        file.unlink()
        assert not is_run_published(tmp_path, "key")
        file.write_text("content")
