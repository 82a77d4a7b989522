import pytest

from kos.faceted.editor import ScheduleEditor
from support.faceted import SAMPLE


@pytest.fixture
def editor(folder):
    return ScheduleEditor(folder, "g")


@pytest.fixture
def marks(editor):
    """The sample schedule, built as "g". Of two classes with one caption, the first is given."""
    return {row["caption"]: row["notation"] for row in reversed(editor.build(SAMPLE).classes)}
