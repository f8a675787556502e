import unicodedata

from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof.core.printable import printable, printable_line


@given(st.text())
@settings(derandomize=True, max_examples=200)
def test_a_printable_line_has_no_control_and_stays_as_it_is(text):
    line = printable_line(text)
    assert not any(unicodedata.category(letter) in ("Cc", "Zl", "Zp") for letter in line)
    assert printable_line(line) == line


def test_ordinary_text_is_kept():
    assert printable("Réseau 20° λ/2 مصفوفة 阵列\n\tx") == "Réseau 20° λ/2 مصفوفة 阵列\n\tx"
