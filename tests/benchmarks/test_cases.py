import pytest

from benchmarks.harness import NotRunError, cases, writing


@pytest.mark.parametrize("case", cases.all_cases(), ids=lambda case: case.name)
def test_case_meets_its_tolerances(case):
    if case.is_long:
        pytest.skip(f"long: python -m benchmarks {case.name}")
    try:
        outcome = case.run()
    except NotRunError as reason:
        pytest.skip(str(reason))
    assert outcome.rows
    assert not outcome.misses, writing.table(outcome.misses, aligned=True)
