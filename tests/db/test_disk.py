import os

import pytest

from db.disk import save


def test_a_link_is_followed_and_a_pipe_is_written_to(tmp_path):
    (link := tmp_path / "link").symlink_to("file")
    save(link, [b"new"])
    assert link.is_symlink() and link.read_bytes() == b"new"
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        save(pipe, [b"new"])
        assert reader.read() == b"new"


def test_an_error_names_the_file_that_was_asked_for(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nowhere/plan\.toml"):
        save(tmp_path / "nowhere/plan.toml", [b""])
