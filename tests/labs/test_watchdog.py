import gc
import time

from edgelab.labs.watchdog import watched


def test_collecting_the_kernels_garbage_costs_a_brief_trial_nothing():
    def slow_collection(*_):
        if is_running:
            time.sleep(2)

    def answer():
        is_running.append(True)
        made = [[] for _ in range(2 * gc.get_threshold()[0])]
        is_running.clear()
        return made

    is_running = []
    gc.callbacks.append(slow_collection)
    try:
        assert watched(answer, 0.3, 2**28)
    finally:
        gc.callbacks.remove(slow_collection)
    assert gc.isenabled()
