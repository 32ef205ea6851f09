from datetime import date
from decimal import Decimal

import pytest

from atucp.intake.cells.dates import read_date
from atucp.intake.cells.numbers import read_amount
from atucp.intake.cells.text import fold
from atucp.intake.cells.vocabulary import data_table
from atucp.intake.messages import CellError


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    "text",
    [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u202f234,50",
        "1'234.5",
        "1.2345E3",
        "１２３４．５",
        "1234 1/2",
    ],
)
def test_a_number_that_shows_its_decimal_mark_is_read_whatever_the_files(text, mark):
    assert read_amount(text, mark).value == Decimal("1234.5")


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1.250", ".", "1.25"),
        ("1.250", ",", "1250"),
        ("1,250", ".", "1250"),
        ("0,250", ".", "0.25"),
        ("1,25,000", ",", "125000"),
    ],
)
def test_three_digits_after_one_mark_follow_the_files(text, mark, value):
    assert read_amount(text, mark).value == Decimal(value)


@pytest.mark.parametrize("text", ["NaN", "inf", "1.2.3", "12,34.5", "10-12", "10 12", "1e999", "17/16", "5+3"])
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(CellError):
        read_amount(text, ".")


SPELLINGS = """2027-03-14|2027/3/14|20270314|2027-03-14T10:30:00Z|2027-03-14 00:00:00|14.03.2027|14.3.27|14/03/2027
    |3/14/2027|14-03-2027|3/14/27 9:00 AM|14-Mar-27|14MAR27|March 14th, 2027|Mar. 14, 2027|Sunday, 14 March 2027
    |14. März 2027|14 mars 2027|14 de marzo de 2027|14 marzo 2027|2027年3月14日|2027-Mar-14|46460"""


@pytest.mark.parametrize("text", SPELLINGS.split("|"))
def test_a_date_is_read_in_the_usual_spellings(text):
    assert read_date(text.strip(), None) == date(2027, 3, 14)


def test_day_and_month_are_not_guessed():
    assert (read_date("03/04/2027", "dmy"), read_date("03/04/2027", "mdy")) == (date(2027, 4, 3), date(2027, 3, 4))
    for text in ("03/04/2027", "2027-02-30", "next week", "March 2027", "14 March"):
        with pytest.raises(CellError):
            read_date(text, None)


@pytest.mark.parametrize("file", ["common-words.toml", "list-words.toml", "rate-words.toml"])
def test_no_phrase_of_a_vocabulary_has_two_meanings(file):
    meanings = {}
    for meaning, phrases in data_table(file)["words"].items():
        for phrase in phrases.split("|"):
            meanings.setdefault(fold(phrase.strip()), set()).add(meaning)
    assert not {phrase: own for phrase, own in meanings.items() if len(own) > 1 or not phrase}
