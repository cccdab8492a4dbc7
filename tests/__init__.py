import pytest

# These hold checks that several tests share. pytest shows the values in a failed one only if it is told of them.
pytest.register_assert_rewrite("tests.helpers", "tests.reports.recalculating", "tests.schemes.agreement")
