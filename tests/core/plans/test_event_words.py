import pytest

from standcarbon.core.plans.event_words import kind_of


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        ("felling", "Clear-cut, final_felling, mýtní úmyslná, MÚ, zrąb zupełny, IB, IIIAU"),
        ("thinning", "předmýtní úmyslná, PÚ, prořezávka, trzebież późna, TPP, TW, CP-P"),
        ("salvage", "salvage felling, mýtní nahodilá, MN, cięcia sanitarne, przygodne rębne, PTP"),
        ("dead", "dead, martwe"),
        ("", "storm, no thinning, not a clear cut, posusz, těžba, i, 1, "),
    ],
)
def test_the_kinds_that_records_name(kind, texts):
    assert {text: kind_of(text) for text in texts.split(", ")} == dict.fromkeys(
        texts.split(", "), kind
    )
