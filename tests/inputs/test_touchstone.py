import decimal
import io
import math
import pickle
import random

import numpy as np
import pytest
import skrf
from pytest import approx

from pinet_spice import InputError
from pinet_spice.inputs.touchstone import header as touchstone_header
from pinet_spice.inputs.touchstone import reader as touchstone
from pinet_spice.inputs.touchstone import records as touchstone_records
from pinet_spice.inputs.touchstone.block import plain_block
from pinet_spice.inputs.touchstone.reader import read_touchstone

# One-way, so that a swapped port order shows.
S = np.array([[0.1 + 0.2j, 0.05 - 0.01j], [0.7 - 0.4j, -0.3 + 0.15j]])
ROW = "0.1 0.2 0.7 -0.4 0.05 -0.01 -0.3 0.15"
CLEAN = f"! Maß 25 °C\n# GHz S RI R 50\n1.5 {ROW}\n2.5 {ROW}\n"
V2 = "[Version] 2.0\n# GHz {} RI R 50\n[Number of Ports] 2\n{}\n[Network Data]\n{}\n[End]\n"


@pytest.fixture
def read(tmp_path):
    def reader(content, name="x.s2p"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_touchstone(tmp_path / name)

    return reader


FORMS = {
    "clean": CLEAN,
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "no space after #": f"#MHz S RI R 50\n1500 {ROW}\n2500 {ROW}\n",
    "hertz": f"# Hz S RI R 50\n1.5e9 {ROW}\n2500000000 {ROW}\n",
    "kilohertz": f"# kHz S RI R 50\n1.5E+06 {ROW}\n2.5D+06 {ROW}\n",
    "fields reordered": CLEAN.replace("GHz S RI R 50", "R 50 RI S GHz"),
    "fields left out": CLEAN.replace("GHz S RI R 50", "RI"),
    "indented, with tabs": "\t" + CLEAN.replace(" ", "\t").replace("\n", "\n  "),
    "continued lines": CLEAN.replace(" 0.05", "\n0.05"),
    "noise data": CLEAN + "1.5 0.7 0.6 69 0.38\n2.5 2.7 0.4 -33 0.4\n",
    "comments": CLEAN.replace("0.15\n", "0.15 ! x\n! Port impedance 75 ohm\n\n"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "empty rows of a spreadsheet": CLEAN + ";;;\n, ,",
    "decimal commas": CLEAN.replace(".", ","),
    "descending": f"# GHz S RI R 50\n2.5 {ROW}\n1.5 {ROW}\n",
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp437")
    },
    "version 2": V2.format(
        "S",
        "[Begin Information]\n[Maker] x\n1 2\n[End Information]\n[Two-Port Data Order] 21_12",
        f"1.5 {ROW}\n2.5 {ROW}\n[Noise Data]\n1.5 0.7 0.6 69 19",
    ),
    "version 2 by rows": V2.format(
        "S",
        "[two-port data order] 12_21\n[Reference]\n50\n50",
        "\n".join(f"{f} 0.1 0.2 0.05 -0.01 0.7 -0.4 -0.3 0.15" for f in (1.5, 2.5)),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_file_gives_the_same_values(read, form):
    file = read(FORMS[form])
    assert file.freq.tolist() == [1.5e9, 2.5e9] and file.reference.tolist() == [50, 50]
    assert file.s.tolist() == [S.tolist()] * 2 and not file.warnings


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("form", ["RI", "MA", "DB"])
@pytest.mark.parametrize("parameter", ["S", "Y", "Z"])
def test_parameters_formats_and_references(read, parameter, form, version):
    z = (np.eye(2) + S) @ np.linalg.inv(np.eye(2) - S) * (75 if version == 2 else 1)
    values = {"S": S, "Z": z, "Y": np.linalg.inv(z)}[parameter].T.ravel()
    first = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(abs(values))}[form]
    second = values.imag if form == "RI" else np.angle(values, deg=True)
    row = "1 " + " ".join(map(str, np.column_stack((first, second)).ravel()))
    text = V2.format(parameter, "", row) if version == 2 else f"# GHz {parameter} RI R 50\n{row}\n"
    file = read(text.replace("RI R 50", f"{form} R 75"))
    assert file.s[0] == approx(S) and file.reference.tolist() == [75, 75]


def test_a_normalised_admittance_of_one_is_a_match(read):
    assert read("# GHz Y RI R 50\n1 1 0\n", "x.s1p").s[0, 0, 0] == approx(0)


@pytest.mark.parametrize("layout", ["Upper", "Lower"])
def test_half_a_matrix_is_mirrored(read, layout):
    keywords = f"[Two-Port Data Order] 21_12\n[Matrix Format] {layout}"
    file = read(V2.format("S", keywords, "1 0.1 0 0.7 0 0.3 0"), "x.ts")
    assert file.s[0].tolist() == [[0.1, 0.7], [0.7, 0.3]]


def test_three_ports_go_by_rows(read):
    rows = "\n".join(" ".join(f"0.{i}{j} 0" for j in (1, 2, 3)) for i in (1, 2, 3))
    assert read(f"# GHz S RI\n1 {rows}\n2 {rows}\n", "x.s3p").s[1, 0].tolist() == [0.11, 0.12, 0.13]


def test_a_frequency_that_steps_back_is_data_not_noise(read):
    file = read(CLEAN + f"2 {ROW}\n3 {ROW}\n")
    assert file.freq.tolist() == [1.5e9, 2e9, 2.5e9, 3e9] and "line 5" in file.warnings[0]


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (CLEAN.replace("R 50\n", "R 50\n# MHz S MA R 75\n"), 3),
        (CLEAN.replace("R 50\n", "R 50\n# freq re im\n"), 3),
        (CLEAN.replace("2.5 ", "# ri\n2.5 "), 4),
        (CLEAN + "# MHz S MA R 75\n", 5),
    ],
)
def test_a_later_option_line_is_ignored_with_a_warning(read, content, line):
    file = read(content)
    assert file.freq.tolist() == [1.5e9, 2.5e9] and file.reference.tolist() == [50, 50]
    assert file.s.tolist() == [S.tolist()] * 2
    (warning,) = file.warnings
    assert f"line {line} is ignored" in warning and "# GHz S RI R 50" in warning


@pytest.mark.parametrize(
    "second",
    ["# MHz S RI R 50", "# GHz S RI R 75", "# GHz Z RI", "# GHz", "# MHz RI x", "[Version] 2.0"],
)
def test_two_data_sets_with_other_options_are_never_read_as_one(read, second):
    with pytest.raises(InputError, match=r"line 5: .* two files were joined"):
        read(f"{CLEAN}{second}\n3000 {ROW}\n")


def test_a_second_version_2_file_after_the_end_is_refused(read):
    with pytest.raises(InputError, match=r"line 8: there is more after \[End\]"):
        read(V2.format("S", "", f"1 {ROW}") + V2.format("S", "[Reference] 75 75", f"2 {ROW}"))


def wrapped(words, length):
    return "\n".join(" ".join(words[at : at + length]) for at in range(0, len(words), length))


@pytest.mark.parametrize("length", range(1, 21))
@pytest.mark.parametrize("ports", [1, 2, 3])
@pytest.mark.parametrize("breaks_at_frequencies", [True, False])
def test_version_2_wrapped_at_any_count(read, length, ports, breaks_at_frequencies):
    s = np.random.default_rng(ports).uniform(-0.5, 0.5, (15, 2 * ports**2))
    rows = [[str(freq), *map(str, row)] for freq, row in enumerate(s, 1)]
    blocks = rows if breaks_at_frequencies else [[word for row in rows for word in row]]
    keywords = "[Two-Port Data Order] 12_21\n[Number of Frequencies] 15"
    text = V2.format("S", keywords, "\n".join(wrapped(block, length) for block in blocks))
    file = read(text.replace("Ports] 2", f"Ports] {ports}"), "x.ts")
    assert file.freq.tolist() == [n * 1e9 for n in range(1, 16)] and not file.warnings
    assert file.s.ravel().tolist() == s.view(complex).ravel().tolist()


@pytest.mark.parametrize("count", ["", "[Number of Frequencies] 1"])
def test_one_frequency_wrapped_at_three(read, count):
    file = read(V2.format("S", count, "1 .1 .2\n.3 .4 .3\n.4 .1 .2"), "x.ts")
    assert file.s.tolist() == [[[0.1 + 0.2j, 0.3 + 0.4j], [0.3 + 0.4j, 0.1 + 0.2j]]]


@pytest.mark.parametrize("count", ["", "[Number of Frequencies] 3"])
def test_one_port_data_is_not_taken_for_a_wrapped_two_port(read, count):
    with pytest.raises(InputError, match="3 columns are the data of a 1-port"):
        read(V2.format("S", count, "1 .1 .2\n2 .4 .3\n3 .1 .2"), "x.ts")


def test_extra_columns_are_named(read):
    file = read("# MHz S RI\n1 0.5 0.1 9 9\n2 0.4 0.2 9 9\n", "x.s1p")
    assert file.s.ravel().tolist() == [0.5 + 0.1j, 0.4 + 0.2j] and "3 of its 5" in file.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "line 1: the file is empty"),
        ("! nothing\n# GHz S RI R 50", "line 2: the file ends without any data"),
        (CLEAN[:-15], "line 4: the file is cut off in the number '-'"),
        (CLEAN[:-16], "line 4: 6 numbers where a 2-port needs 9.*cut off"),
        (CLEAN.replace("2.5 0.1", "2.5 nan"), "line 4: 'nan' is not a finite number"),
        (CLEAN.replace("1.5 0.1", "1.5"), "line 3: 8 numbers"),
        (CLEAN.replace("2.5 0.1", "2,5 0.1"), "line 4: commas and points are mixed"),
        (CLEAN.replace("2.5 0.1", "1.5 0.9"), "line 4: 1.5 GHz is on line 3 too"),
        (CLEAN.replace("# GHz S RI R 50", ""), "line 3: there is no option line"),
        (CLEAN.replace("! ", ""), "line 1: 'Maß' is not a finite number"),
        (CLEAN.replace("GHz", "GHz MHz"), "line 2: 'mhz' does not belong"),
        (CLEAN.replace("R 50", "R -50"), "line 2: the reference '-50'"),
        (CLEAN.replace("RI", "MA"), "line 3: a magnitude is negative"),
        ("# GHz S RI\n1 0 0\n2 0 0\n3 0 0\n", "line 2: 3 columns are the data of a 1-port"),
        (V2.format("S", "[Number of Frequencies] 2", f"1 {ROW}"), "line 6: .* 1 of 2 frequencies"),
    ],
)
def test_a_bad_file_gets_its_name_the_line_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"x\.s2p, {message}"):
        read(content)


def test_nothing_is_unpickled(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    for protocol in (0, 4):
        with pytest.raises(InputError):
            read(pickle.dumps(Trap(), protocol))
    assert not (tmp_path / "sprung").exists()


def test_sizes_past_the_limits_are_refused(read, tmp_path):
    with (tmp_path / "big.s2p").open("wb") as file:
        file.truncate(touchstone.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_touchstone(tmp_path / "big.s2p")
    with pytest.raises(InputError, match="limit of 1,000,000 lines"):
        read(CLEAN + "\n" * 1_000_000)
    with pytest.raises(InputError, match="limit is 1 to 64"):
        read(CLEAN, "x.s65p")


MISREAD_BY_SCIKIT_RF = ("hfss_complex_z0.s1p", "nanovna_unordered.s2p", "picovna_extra_columns.s1p")


@pytest.mark.filterwarnings("ignore")
def test_real_files_agree_with_scikit_rf_where_it_reads_them(shared):
    paths = [p for p in (shared / "touchstone").iterdir() if p.name not in MISREAD_BY_SCIKIT_RF]
    assert len(paths) >= 15
    for path in paths:
        file = read_touchstone(path)
        text = io.StringIO(path.read_text("utf-8-sig", "replace"))
        peer = skrf.Network(text, name=path.name)
        peer.renormalize(np.broadcast_to(file.reference, peer.z0.shape), s_def="power")
        assert file.freq == approx(peer.f) and file.s == approx(peer.s, abs=1e-9), path.name


def test_real_files_that_scikit_rf_misreads(shared):
    complex_z0, unordered, pico = (shared / "touchstone" / name for name in MISREAD_BY_SCIKIT_RF)
    for path, width in ((unordered, 9), (pico, 5)):
        table = np.loadtxt(path, comments=("!", "#"))
        assert table.shape == (len(read_touchstone(path).freq), width)
    assert read_touchstone(pico).s[0, 0, 0] == approx(1.00233 * np.exp(1j * np.radians(80.1)))
    assert (np.diff(read_touchstone(unordered).freq) > 0).all()
    # Its header states power waves, against 30 - j10 Ω at the first point.
    s, z0 = -0.35405022547854376 - 0.25487435607686554j, 30 - 10j
    z = (z0.conjugate() + z0 * s) / (1 - s)
    assert read_touchstone(complex_z0).s[0, 0, 0] == approx((z - 50) / (z + 50))


def test_a_plain_block_is_rounded_as_float_rounds():
    generator = random.Random(0)
    words = []
    with decimal.localcontext(prec=1200):
        for exponent in [*range(-40, 40), -308, -310, -320, 300]:
            low = generator.uniform(-9, 9) * 10.0**exponent
            halfway = (decimal.Decimal(low) + decimal.Decimal(math.nextafter(low, math.inf))) / 2
            words += [str(halfway * (1 + nudge * decimal.Decimal("1e-30"))) for nudge in (-1, 0, 1)]
    words += [f"{generator.uniform(-1, 1):.{generator.randint(1, 20)}g}" for _ in range(20_000)]
    words += ["-0", "+.5", "5.", "1E5", "1e-5000"]
    assert plain_block(words).tobytes() == np.array([float(word) for word in words]).tobytes()


@pytest.mark.parametrize(
    "line",
    ["1", "1 2 3", "1 2 3 4 5", "1-2", "1.2.3", "1 2e", "1 2e+", "1 .", "1 - 2", "1 1e999", "1 nan",
     "0x1 2", "1 2 nan 3 4", "1_0 2", "1 ２"],
)  # fmt: skip
def test_any_other_block_is_left_to_the_words(line):
    assert plain_block(["1 2", line, "3 4"]) is None and plain_block(["1 2", line]) is None


def test_the_quick_route_changes_no_result_warning_or_error(read, monkeypatch):
    def outcome(text):
        try:
            file = read(text)
        except InputError as error:
            return str(error)
        return file.freq.tobytes(), file.s.tobytes(), file.warnings, file.comments

    generator = random.Random(1)
    pieces = [*"019.eE+- \t\n\r!#[,;d", "", "", "\n\n", "nan", "\n# MHz\n", "\n1 2 3 4 5\n"]
    data = "\n".join(f"{freq} {ROW}" for freq in range(1, 6))
    texts = []
    for text in [f"# GHz S RI\n{data}\n", V2.format("S", "", data)] * 500:
        at = generator.randrange(len(text))
        texts.append(text[:at] + generator.choice(pieces) + text[at + generator.randint(0, 2) :])
    quick = list(map(outcome, texts))
    monkeypatch.setattr(touchstone_records, "plain_block", lambda lines: None)
    monkeypatch.setattr(touchstone_header, "_unmarked", lambda lines: [])
    assert quick == list(map(outcome, texts)) and {type(one) for one in quick} == {str, tuple}
