from atrah.experiment.config.names import folder_name


def test_folder_names_are_safe_and_distinct():
    texts = ("..", "a/b", "a b", "a_b", "-rf", "{key}", "", "é", "x" * 300, "x" * 301)
    names = [folder_name(text) for text in texts]
    assert len(set(names)) == len(names)
    for name in names:
        assert name[0] not in ".-"
        assert set(name).isdisjoint("/ {}")
        assert name.isascii()
        assert len(name) < 200
