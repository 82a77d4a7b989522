from kos.progress import Report
from kos.reports.faults import find_faults
from kos.schemes.scheme import Scheme


def found(folder):
    return [fault[:3] for fault in find_faults(Scheme(folder.current(), "short"), Report())]


def test_a_reference_to_nowhere_but_not_one_that_can_be_built(abridged, folder):
    outline = """
    600 Technology
    616 Diseases
    620 Engineering
      see: gears > 621.8
      see: medical dictionaries > 616.003
    """
    abridged(outline, "600 616")
    message = "Refers to 621.8, which is no class of the scheme"
    assert found(folder) == [("reference-to-nowhere", "620", message)]


def test_marks_that_disagree_with_the_frame(abridged, folder):
    outline = """
    600 Technology
    616 Diseases
    616.1-616.9 Kinds
      segmented: 616/.1-616/.9
    616.8 Nerves
    616.83 Dementia
      segmented: 616.8/3
    616.84 Sleep
      segmented: 616.8/4
    616.85 Speech
      segmented: 616.8/6
    621 Machines
    621.3 Electricity
    621.38 Electronics
      segmented: 621.3/8
    T2--4 Europe
    T2--41 British Isles
      segmented: T2--4/1
    """
    abridged(outline, "600 616 616.8 616.84 621 T2--4")
    assert found(folder) == [
        ("frame-keeps-less", "621.38", "621.3/8 promises 621.3, but the frame gives 621"),
        ("frame-keeps-more", "616.84", "616.8/4 promises 616.8, but the frame gives 616.84"),
        ("segmentation-of-another-number", "616.85", "Is segmented as 616.8/6"),
    ]
