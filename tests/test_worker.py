import os
import time

import pytest

from robogui.errors import FileError, NoAnswerError
from robogui.formats.files import read_bytes
from robogui.worker import Worker


@pytest.fixture
def worker():
    worker = Worker("tests")
    yield worker
    worker.close()


def call(worker, function, *arguments):
    return worker.call(function, arguments, [], lambda: None)


def test_an_error_in_words_comes_back_and_the_process_stays(worker, tmp_path):
    pid = call(worker, os.getpid)
    with pytest.raises(FileError, match="absent"):
        call(worker, read_bytes, tmp_path / "absent")
    assert call(worker, os.write, 1, b"a driver's chatter") == 18
    assert call(worker, os.getpid) == pid != os.getpid()


def test_a_check_that_raises_kills_the_work(worker):
    def check():
        if worker.pid:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        worker.call(time.sleep, [600], [], check)
    assert worker.pid is None


def test_a_process_that_dies_is_said_and_replaced(worker):
    with pytest.raises(NoAnswerError, match="the process that tests ended"):
        call(worker, os._exit, 1)
    assert call(worker, abs, -2) == 2
