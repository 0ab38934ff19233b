import threading

from gnies_core.errors import DataError
from gnies_ui.frame.server.background_threads import MAX_JOBS, JobBoard


def until_stopped(monitor):
    while True:
        monitor.check()
        threading.Event().wait(0.005)


def answer(board, key, work, label="work", keep=2):
    job = board.ensure(key, work, label, keep)
    assert job.ended.wait(30)
    return job


def test_an_answer_is_computed_once_per_key():
    board, calls = JobBoard(), []
    for key in "aaba":
        assert answer(board, key, lambda _, key=key: calls.append(key) or key).value == key
    assert calls == ["a", "b"]


def test_a_new_key_stops_only_the_job_with_the_same_label():
    board = JobBoard()
    old = board.ensure("old", until_stopped, "fit", 4)
    other = board.ensure("other", until_stopped, "bootstrap", 4)
    answer(board, "new", lambda _: 1, "fit")
    assert old.ended.wait(30) and old.stopped
    assert board.find("old") is None, "going back to the old key must start it again"
    assert not other.stopped
    other.stop()


def test_the_least_recently_used_answers_are_forgotten():
    board = JobBoard()
    for key in "abac":
        answer(board, key, lambda _: 1)
    assert [key for key in "abc" if board.find(key)] == ["a", "c"]
    for number in range(MAX_JOBS):
        answer(board, number, lambda _: 1, label=str(number))
    assert board.find("c") is None


def test_stopping_too_late_keeps_the_answer():
    job = answer(JobBoard(), "key", lambda _: 7)
    job.stop()
    assert (job.stopped, job.value) == (False, 7)


def test_an_error_is_kept_for_the_page():
    def fail(_):
        raise DataError("no rows")

    assert str(answer(JobBoard(), "key", fail).error) == "no rows"


def test_a_shared_job_runs_once_and_stops_only_when_nobody_wants_it():
    first, second, private = JobBoard(), JobBoard(), JobBoard()
    job = first.ensure("key", until_stopped, "work", 4, share=True)
    assert second.ensure("key", until_stopped, "work", 4, share=True) is job
    assert answer(private, "key", lambda _: "own").value == "own"
    first.stop("key")
    assert first.find("key").stopped and not job.stopped
    second.forget("key")
    assert job.ended.wait(30) and job.stopped
    again = second.ensure("key", lambda _: 1, "work", 4, share=True)
    assert again.ended.wait(30) and again.value == 1


def test_leaving_a_page_stops_its_jobs_but_for_those_still_wanted():
    board = JobBoard()
    left, both = (board.ensure(key, until_stopped, key, 4, page="graph") for key in "ab")
    requested = board.ensure("c", until_stopped, "c", 4)
    assert board.ensure("d", lambda _: 1, "d", 4, page="graph").ended.wait(30)
    board.ensure("b", until_stopped, "b", 4, page="checks")
    board.leave_pages(but="checks")
    assert left.stopped and board.find("a") is None, "going back must start it again"
    assert not both.stopped and board.answer("d") == 1
    board.leave_pages()
    assert both.stopped and not requested.stopped
    requested.stop()
