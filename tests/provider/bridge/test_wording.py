"""What QGIS shows around an algorithm: labels in messages, groups, and the manual."""

import re
from pathlib import Path

import pytest
from qgis.PyQt.QtCore import QUrl

from standcarbon.algorithms import ALGORITHMS
from standcarbon.algorithms.shared.wording import with_cohort_lists, with_labels
from standcarbon.core.language import spoken


@pytest.mark.parametrize(
    ("algorithm", "message", "shown"),
    [
        ("stands", "Set VOLUME_BASIS to under_bark.", "Set “Volume is” to “Under bark”."),
        ("stands", "The field 'VOLUME' of VOLUME.csv", "The field 'VOLUME' of VOLUME.csv"),
        ("bdl", "Over bark (VOLUME_BASIS), shares (MJS, PJD).", "Over bark, shares (MJS, PJD)."),
    ],
)
def test_a_message_names_the_label_on_screen(algorithm, message, shown):
    assert with_labels(message, ALGORITHMS[algorithm].parameters) == shown


def test_the_research_tools_stand_apart(provider):
    groups = {x.name(): x.groupId() for x in provider.algorithms()}
    research = {name for name, group in groups.items() if group == groups["fit"]}
    assert {"fit", "validate", "compare", "felled"} <= research
    assert not research & {"stands", "bdl", "report", "sheet"}


def test_help_opens_a_page_whose_links_and_pictures_are_there(provider):
    def page_of(name):
        return Path(QUrl(provider.algorithm(name).helpUrl()).toLocalFile())

    assert "cohort" in page_of("stands").read_text("utf-8")
    with spoken("pl"):
        first = page_of("example")
    assert "Pierwsza mapa" in first.read_text("utf-8")
    for page in first.parent.glob("*.html"):
        for link in re.findall('(?:href|src)="(?!http)([^"]+)"', page.read_text("utf-8")):
            path, _, anchor = link.partition("#")
            target = page.parent / (QUrl(path).toLocalFile() or path or page.name)
            assert target.exists(), (page.name, link)
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8"), (page.name, link)


def test_a_message_leads_to_the_cohort_tables_own_list():
    parameters = ALGORITHMS["stands"].parameters
    assert "COHORT_VOLUME" in with_cohort_lists("If it does, set VOLUME.", parameters)
    for message in ("Set VOLUME_BASIS.", "'VOLUME' is empty.", "Set COHORT_AGE, not AGE."):
        assert with_cohort_lists(message, parameters) == message
