from closedform.analysis.facts import Obstacle
from closedform.analysis.plan import Stage
from closedform.core.task import Claim, Task
from closedform.core.tree import Num, Span
from closedform.workspace.cache import Cache


def task(number, span=None):
    return Task(Claim((Num(number), Num(0)), ("=",), span=span))


def test_positions_are_ignored():
    cache = Cache()
    assert cache.analysis(task(1, Span(0, 1))) is cache.analysis(task(1, Span(7, 8)))


def test_what_is_in_use_stays_and_of_the_rest_only_the_latest():
    cache = Cache(capacity=3)
    in_use = [cache.analysis(task(number)) for number in range(10)]
    for number in range(10, 20):
        cache.analysis(task(number)).patience = 7
    assert [cache.analysis(task(number)) for number in range(10)] == in_use
    assert [cache.analysis(task(number)).patience for number in (19, 18, 17, 16)] == [7, 7, 7, 1]


def test_what_goes_out_of_use_is_kept_on_request():
    cache = Cache(capacity=1)
    old = cache.analysis(task(1))
    old.patience = 7
    cache.analysis(task(2))
    cache.keep([old])
    del old
    assert cache.analysis(task(1)).patience == 7


def test_a_proof_waits_for_more_time_if_the_refutation_ran_out_of_it():
    analysis = Cache().analysis(task(1))
    analysis.found[Stage.REFUTE] = (Obstacle(Stage.REFUTE, "timeout", ("no answer",)),)
    analysis.finish(Stage.REFUTE)
    assert not analysis.is_pending([Stage.REFUTE, Stage.PROVE])
    analysis.try_longer()
    assert analysis.is_pending([Stage.REFUTE]) and analysis.is_pending([Stage.PROVE])
