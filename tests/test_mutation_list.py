"""The faults are planted only on demand, so this keeps their list in step with the source."""

from tests.mutation.faults import all_faults
from tests.mutation.trusted import SOURCE


def test_each_fault_has_exactly_one_place():
    counts = {
        (file, old): (SOURCE / file).read_text("utf-8").count(old)
        for _, file, old, _ in all_faults()
    }
    assert {fault: count for fault, count in counts.items() if count != 1} == {}
