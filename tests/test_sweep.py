from benchmarks import sweep


def test_the_benchmark_has_a_call_of_every_function():
    assert sweep.without_a_call() == []
