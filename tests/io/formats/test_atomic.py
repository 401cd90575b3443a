import pytest

from atrah.io.formats.atomic import replacing


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    (file := tmp_path / "plan.csv").write_text("old")

    def write_half():
        with replacing(file) as draft:
            draft.write_text("ha")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.csv", "old")]
