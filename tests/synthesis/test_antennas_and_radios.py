import re

import numpy as np
import pytest
import skrf
from pytest import approx

import pinet_spice
from pinet_spice import InputError
from tests.support.examples import ROOT, antenna_impedance, write_load
from tests.support.reference import ladder_of, ladder_s, lossy_s, return_loss
from tests.support.simulators import plain_ngspice

LOSSES = {"q_inductor": 60, "q_capacitor": 400}
RADIO = {
    "present": "15+j1",
    "load": 50,
    "freq": "868MHz",
    "reject": ["2f0:25dB", "3f0:35dB"],
    "dc_block": True,
}
TWO_BANDS = [(0.85e9, 0.95e9), (2.3e9, 2.5e9)]


def worst_loss(design, freq, load):
    return return_loss(lossy_s(design.to_dict()["elements"], freq, 50, load)[..., 1, 0]).max()


@pytest.mark.parametrize(
    ("megahertz", "parts", "mark"),
    [
        ([(1700, 2500)], 2, 0.990),
        ([(1000, 1100), (1700, 2000), (2900, 3100), (4800, 5000)], 6, 3.275),
    ],
)
def test_optenni_labs_networks_are_matched_at_every_point_of_the_file(
    shared, megahertz, parts, mark
):
    path, bands = shared / "loads/multiband_antenna.s1p", np.multiply(megahertz, 1e6).tolist()
    design = pinet_spice.design(load=path, freq=2e9, band=bands, band_insertion_loss=mark, **LOSSES)
    file = skrf.Network(str(path))
    inside = np.any([(file.f >= low - 1) & (file.f <= high + 1) for low, high in bands], axis=0)
    assert worst_loss(design, file.f[inside], file.z[inside, 0, 0]) <= mark
    assert len(design.elements) <= parts and design.agrees_with_model


@pytest.fixture
def dual(tmp_path):
    freq = np.linspace(0.5e9, 5.5e9, 501)
    load = 30 + 2j * np.pi * freq * 3e-9 + 1 / (2j * np.pi * freq * 4e-12)
    return write_load(tmp_path / "dual.s1p", freq, load), freq, load


def test_each_band_is_judged_simulated_exported_and_stored(run, dual, tmp_path):
    path, freq, load = dual
    flags = ["--band", "2.3:2.5GHz", "--band", "850:950MHz", "--band-insertion-loss", "0.4"]
    ran = run("design", "--load", path, *flags, "--q-inductor", "60", "--out", "out", "--json")
    document, design = ran.json, pinet_spice.load_design(tmp_path / "out")
    assert ran.status == 0 and document["spec"]["freq"] == 2.4e9 and document["format"] == 2
    assert document["spec"]["return_loss_db"] is None and not design.warnings
    for (low, high), stated in zip(TWO_BANDS, document["bands"], strict=True):
        inside = (freq >= low - 1) & (freq <= high + 1)
        assert worst_loss(design, freq[inside], load[inside]) == approx(
            stated["insertion_loss_db"], abs=2e-3
        )
    assert document["verification"]["band_insertion_loss_db"] == approx(
        document["band_insertion_loss_db"]
    )
    assert len(skrf.Network(str(tmp_path / "out/network.s2p"))) == 402
    printed = plain_ngspice(tmp_path / "out/ac.cir")
    assert "at 850000000.0 Hz" in printed and "at 2500000000.0 Hz" in printed
    assert pinet_spice.verify(tmp_path / "out/network.lib", design=tmp_path / "out").meets_spec
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "before and after" in page and page.count("</svg>no network</li>") == 3


@pytest.mark.parametrize("parts", [{}, {"series": "E6"}], ids=["exact", "stepped"])
def test_more_parts_never_give_a_worse_answer(dual, parts):
    options = {"load": dual[0], "band": TWO_BANDS, "band_insertion_loss": 0.01, "no_verify": True}
    designs = [
        pinet_spice.design(**options, **LOSSES, **parts, max_elements=n) for n in range(1, 5)
    ]
    losses = [one.to_dict()["band_insertion_loss_db"] for one in designs]
    assert losses == sorted(losses, reverse=True) and losses[-1] < losses[0] / 2


def test_a_radios_output_is_confirmed_in_plain_ngspice(tmp_path):
    design = pinet_spice.design(**RADIO)
    design.write(tmp_path)
    printed, ladder = plain_ngspice(tmp_path / "ac.cir"), ladder_of(design)
    second, third = map(float, re.findall(r"attenuation (\S+) dB", printed))
    assert (
        second >= 25
        and third >= 35
        and float(re.search(r"return_loss_db = (\S+)", printed)[1]) >= 20
    )
    assert len(ladder) <= 7 and ("series", "C") in [one[:2] for one in ladder] and design.meets_spec
    s11 = ladder_s(ladder, 868e6, 50, 50)[0, 0]
    assert complex(*design.to_dict()["presented"]) == approx(50 * (1 + s11) / (1 - s11))
    assert complex(*design.to_dict()["presented"]) == approx(15 + 1j, abs=3)
    assert design.to_dict()["harmonics_db"] == approx([second, third], abs=1e-3)
    assert pinet_spice.verify(tmp_path).meets_spec


def test_a_radios_output_works_with_real_parts_a_board_and_a_yield():
    design = pinet_spice.design(**RADIO, parts="typical", board="jlc-4layer", tolerance="parts")
    assert design.meets_spec and design.agrees_with_model
    assert any(e.position == "series" and e.kind == "C" for e in design.elements)
    assert design.to_dict()["yield"]["fraction"] > 0.2


def test_given_parts_are_judged_for_rejection_and_dc():
    misses = pinet_spice.design(**RADIO, network="series 4.4nH, shunt 5.6pF").to_dict()["misses"]
    assert [one.split(" is ")[0] for one in misses] == [
        "attenuation at 1.736 GHz", "attenuation at 2.604 GHz", "no capacitor in series blocks DC"
    ]  # fmt: skip


def test_a_complex_source_shows_what_it_is_presented_with(run):
    flags = ["--load", "50", "--freq", "868MHz"]
    assert "Presented to the source  53 + j66 Ω" in run("design", "--present", "53+j66", *flags).out
    as_source = run("design", "--source", "53+j66", *flags).out
    assert "Presented to the source  53 - j66 Ω" in as_source and "use --present" in as_source


def test_harmonics_are_shown_only_where_the_data_reaches(dual):
    document = pinet_spice.design(load=dual[0], freq=2e9).to_dict()
    s = lossy_s(document["elements"], 4e9, 50, dual[2][350])
    assert document["harmonics_db"] == [approx(return_loss(s[1, 0])), None]
    with pytest.raises(InputError, match="but --reject is 6 GHz"):
        pinet_spice.design(load=dual[0], freq=2e9, reject="3f0:20dB")


@pytest.mark.parametrize(
    ("typed", "impedance"),
    [
        ("0.5∠45°", lambda s: 50 * (1 + 0.5j**0.5 * 0.5**0.5) / (1 - 0.5j**0.5 * 0.5**0.5)),
        ("0.5 < 90", lambda s: 30 + 40j),
        ("50Ω∠45°", lambda s: 50 * 1j**0.5),
        ("200||2pF", lambda s: 1 / (1 / 200 + s * 2e-12)),
        ("10 nH // 1k", lambda s: 1 / (1e-3 + 1 / (s * 10e-9))),
        ("50+2nH", lambda s: 50 + s * 2e-9),
        ("50 + 3.3 pF", lambda s: 50 + 1 / (s * 3.3e-12)),
    ],
)
def test_impedances_as_data_sheets_give_them(typed, impedance, tmp_path):
    design = pinet_spice.design(load=typed, freq=1e9)
    design.write(tmp_path)
    for freq in (1e9, 1.2e9) if "F" in typed or "H" in typed else (1e9,):
        assert pinet_spice.load_design(tmp_path).network([freq]).z0[0, 1] == approx(
            impedance(2j * np.pi * freq)
        )
    assert design.agrees_with_model and ("against 50 Ω" in repr(design)) == typed.startswith("0.5")
    assert "return_loss_db" in plain_ngspice(tmp_path / "ac.cir")


@pytest.mark.parametrize("options", [{"vswr": 1.5}, {"vswr": "1.5:1"}, {"return_loss": "1,5 : 1"}])
def test_a_vswr_of_one_and_a_half_is_a_reflection_of_a_fifth(options):
    spec = pinet_spice.design(load=100, freq=1e9, **options).to_dict()["spec"]
    assert spec["return_loss_db"] == approx(return_loss(0.2))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"load": "50<45"}, "add the unit"),
        ({"load": "50+2nH+1pF"}, "not one resistor with one part"),
        ({"vswr": 0.9}, "no VSWR"),
        ({"vswr": 2, "return_loss": 10}, "the same limit"),
        ({"present": 20, "source": 50}, "does not go with --source"),
        ({"reject": "2f0"}, "needs a frequency and a level"),
        ({"reject": "f0:20dB"}, "where the signal must pass"),
        ({"reject": "2:25dB"}, "very far from f0"),
        ({"band": ["0.5:0.6GHz", "2:3GHz"]}, "lies outside --band"),
        ({"load_delay": "100ps"}, "measured file only"),
    ],
)
def test_slips_are_refused_with_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        pinet_spice.design(**{"load": 100, "freq": 1e9} | options)


def test_two_single_frequencies_are_no_band(run):
    assert run("design", "--load", "100", "--band", "2GHz", "--band", "3GHz").status == 2


@pytest.mark.parametrize("end", [1, -1, None], ids=["open", "short", "time"])
def test_a_pigtail_is_taken_off(tmp_path, end):
    freq = np.linspace(2e9, 3e9, 101)
    there_and_back = np.exp(-4j * np.pi * freq * 420e-12 - (2e-6 * np.sqrt(freq) if end else 0))

    def seen(name, reflection):
        reflection = reflection * there_and_back
        return write_load(tmp_path / name, freq, 50 * (1 + reflection) / (1 - reflection))

    z = antenna_impedance(freq)
    delay = seen("pigtail.s1p", end) if end else "420ps"
    design = pinet_spice.design(
        load=seen("a.s1p", (z - 50) / (z + 50)), freq=2.5e9, load_delay=delay
    )
    assert complex(*design.to_dict()["spec"]["load"]) == approx(z[50], rel=1e-4)
    with pytest.raises(InputError, match="open or shorted line"):
        pinet_spice.design(load=tmp_path / "a.s1p", freq=2.5e9, load_delay=tmp_path / "a.s1p")


def test_an_amplifier_gets_a_warning_with_its_k():
    design = pinet_spice.design(load=ROOT / "tests/data/amplifier.s2p", load_port=1, freq="433MHz")
    assert any("K = 0.52" in text and "not an amplifier design" in text for text in design.warnings)


@pytest.mark.parametrize(
    ("typed", "wanted"),
    [("20+1nH", lambda s: 20 + s * 1e-9), ("120||1pF", lambda s: 1 / (1 / 120 + s * 1e-12))],
)
def test_a_part_to_present_keeps_its_slope_over_the_band(tmp_path, typed, wanted):
    design = pinet_spice.design(present=typed, load=50, band="1.6:2.4GHz", band_return_loss=15)
    freq = np.linspace(1.6e9, 2.4e9, 801)
    s = lossy_s(design.to_dict()["elements"], freq, wanted(2j * np.pi * freq).conj(), 50)
    worst = return_loss(s[..., 0, 0]).min()
    assert design.meets_spec and design.agrees_with_model and worst >= 15
    design.write(tmp_path)
    for one in (design, pinet_spice.load_design(tmp_path)):
        assert one.to_dict()["band_return_loss_db"] == approx(worst, abs=1e-6)


def test_what_is_rejected_stresses_no_part():
    given = {"network": "series 8nH, shunt 2pF", "load": 50, "band": "0.2:0.3GHz", "power": "1W"}
    design = pinet_spice.design(**given, band_return_loss=10, reject="1.2GHz:3GHz:1dB")
    s = 2j * np.pi * np.linspace(0.2e9, 0.3e9, 801)
    shunt = 1 / (1 / 50 + s * 2e-12)
    current = np.sqrt(8 * 50) / (50 + s * 8e-9 + shunt)
    peaks = [np.abs(current).max(), np.abs(current * shunt * s * 2e-12).max()]
    assert [one["peak_current"] for one in design.to_dict()["power"]["parts"]] == approx(peaks)


def test_a_netlists_spur_in_a_rejected_range_is_found(tmp_path):
    """The bridge resonates at 2.175 GHz, midway between two of 41 points."""
    low_pass = "L1 in a 7.96n\nC1 a 0 6.366p\nL2 a out 7.96n"
    bridge = "Lx in x 20u\nCx x out 0.000267727p"
    (tmp_path / "spur.cir").write_text(f".subckt network in out\n{low_pass}\n{bridge}\n.ends\n")
    check = pinet_spice.verify(tmp_path / "spur.cir", load=50, freq=1e8, reject="2GHz:4GHz:15dB")
    assert "attenuation at 2 GHz to 4 GHz" in check.to_dict()["misses"][0]


def test_the_bench_prints_the_attenuation_into_a_parallel_load(tmp_path):
    design = pinet_spice.design(network="series 20nH", load="200||2pF", freq=1e9, reject="2f0:5dB")
    design.write(tmp_path)
    [level] = re.findall(r"attenuation (\S+) dB", plain_ngspice(tmp_path / "ac.cir"))
    load = 1 / (1 / 200 + 4e9j * np.pi * 2e-12)
    s21 = 2 * np.sqrt(50 * load.real) / (50 + 4e9j * np.pi * 20e-9 + load)
    assert float(level) == approx(return_loss(s21), abs=1e-3)
