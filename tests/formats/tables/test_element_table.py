import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.formats.tables.elements import element_table_csv, read_element_table

CLEAN = "element,x_mm,y_mm,amplitude,phase_deg\n1,-25.4,0,1,0\n2,50.8,12.7,0.1,-90\n"
TEN_CENTIMETER_WAVE = 2.99792458e9


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "mine.csv"

    def write_and_read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_element_table(path, TEN_CENTIMETER_WAVE)

    return write_and_read


def assert_is_the_clean_table(table):
    assert table.positions == pytest.approx(np.array([[-0.0254, 0], [0.0508, 0.0127]]))
    assert table.weights == pytest.approx([1, -0.1j])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace(",", "\t").upper(),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " ").replace(".", ","),
        CLEAN.replace("-", "−"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Weights for x, y and phase\n\n# x, y, amplitude, phase, element\n" + CLEAN + "% end\n",
        CLEAN.replace("element", ""),
        CLEAN.replace("element", "#"),
        CLEAN.replace("deg\n", "deg\n,mm,mm,,deg\n"),
        f"```csv\n{CLEAN}```",
        "# x_mm y_mm real imag\n-25.4 0 1 0\n50.8 12.7 0 -1e-1 # weak\n",
        "# x_mm, y_mm, real, imag\n-25.4 0 1 0\n50.8 12.7 0 -1e-1\n",
        "Phase (rad)  Mag (dB)  Y [mil]  X [in]\n0 0 0 -1\n-1.57079633 -20 500 2\n",
        "x_lambda,y (m),weight,notes\n-0.254,0,1,left\n0.508,0.0127,0-0.1i,right\n",
        "x_cm y_cm w\n-2.54 0 (1+0j)\n5.08 1.27 0.0 - 0.1i\n",
        '"X position (mm)","Y position (mm)",Power,Phase [°]\n"-25,4",0,1,0\n"50,8","12,7","0,01",270\n',
        "x;y;z;Re(w);Im(w)\n[mm];[mm];[mm];;\n-25.4;0;1.6;1;0\n50.8;12.7;1.6;0;-0.1\n",
    ],
)
def test_tables_as_people_save_them(read, text):
    assert_is_the_clean_table(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1251"])
def test_encodings(read, encoding):
    assert_is_the_clean_table(read(CLEAN.replace("phase_deg", "Phase [°]").replace("\n", "\r\n"), encoding))


def test_positions_alone_and_silent_elements(read):
    table = read("x_mm\n-31,25\n31,25\n")
    assert table.positions.tolist() == [[-0.03125, 0], [0.03125, 0]]
    assert table.weights is None
    assert read("x_mm,amplitude_db\n0,0\n60,-Inf\n").weights.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        ("0,0,1,0\n60,0,1,0\n", "no header"),
        ("x_mm,y_mm\n", "no rows"),
        (CLEAN.replace("x_mm", "x"), 'column "x" has no unit'),
        (CLEAN.replace("x_mm", "x_ft"), 'unknown unit "ft"'),
        (CLEAN.replace("phase_deg", "phase"), "phase_deg or phase_rad"),
        (CLEAN.replace("amplitude", "amplitdue"), 'Did you mean "amplitude"'),
        (CLEAN.replace("amplitude", "element gain"), "unknown column"),
        (CLEAN.replace("amplitude", ""), "unknown column"),
        (CLEAN.replace("amplitude", "real"), "exactly one way"),
        (CLEAN.replace("y_mm", "x_m"), "both give x"),
        (CLEAN.replace("y_mm", "z_mm"), "differ in z"),
        (CLEAN.replace("0.1", "NaN"), 'line 3, column "amplitude": found "NaN"'),
        (CLEAN.replace("0.1", "inf"), "finite"),
        (CLEAN.replace("0.1", ""), "line 3.*empty cell"),
        (CLEAN.replace("0.1", "0,1"), "line 3: found 6 cells"),
        (CLEAN + "#N/A,0,0,x,0\n", "line 4"),
        *((f"x_mm;y_mm\n0;0\n{cell};0\n", "line 3") for cell in ("#VALUE!", '"#REF!"', "#NAME?", "#WERT!")),
        ("x_mm;y_mm\n0;0\n1,250;0\n", "thousands separator"),
        ("x_mm;y_mm\n0.5;0\n1,25;0\n", "thousands separator"),
        ("x_mm,amplitude\n0,0\n60,-3\n", "look like decibels"),
        ("PK\x03\x04\x00\x00 a workbook", "not a text file"),
    ],
)
def test_bad_or_ambiguous_tables(read, text, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        read(text)


def test_elements_csv_keeps_amplitudes_and_has_no_negative_zero():
    array = Array(np.array([[-0.0, 0.0625], [0.1, 0]]), np.array([2j, complex(-0.0, 0)]))
    assert element_table_csv(array) == "element,x_mm,y_mm,amplitude,phase_deg\n1,0,62.5,2,90\n2,100,0,0,0\n"


@given(st.lists(st.tuples(*[st.floats(-5, 5)] * 4), min_size=1, max_size=6))
def test_elements_csv_reads_back(read, rows):
    rows = np.array(rows)
    array = Array(rows[:, :2], rows[:, 2] + 1j * rows[:, 3])
    table = read(element_table_csv(array))
    assert table.positions == pytest.approx(array.positions, abs=1e-10)
    assert table.weights == pytest.approx(array.weights, rel=1e-8)
