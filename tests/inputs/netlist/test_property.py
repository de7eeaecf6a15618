"""Random ladders in random dialects get the right answer or a refusal, and never a wrong one."""

import itertools
import random
import re

from pinet_spice import InputError
from tests.support.netlists import FREQ, INNER_NAME, assert_is, judge, parallel
from tests.support.reference import impedance

NODES = ["n{}", "N00{}", "$N_000{}", "N${}", "Net-(L{}-Pad2)", "/rf/x{}", "+{}V", "~a{}", "§{}"]
PORTS = [("in", "out"), ("1", "2"), ("RF_IN", "RF_OUT"), ("/a", "/b"), ("port1", "port2")]
GROUND_PINS = ["gnd", "GNDA", "VSS", "ref", "/GND", "com"]
SCALES = {"L": ("n", 1e-9, "H"), "C": ("p", 1e-12, "F"), "R": ("k", 1e3, "Ohm")}
CLUTTER = [
    ".lib C:\\LTspice\\lib\\cmp\\standard.dio",
    ".model D D",
    ".param spare={nowhere*2}",
    ".ac lin 11 1G 2G",
    ".backanno",
    "* a remark",
]


class Writer:
    """`is_spoilt` says that it has written something for which a refusal is right."""

    def __init__(self, seed):
        self.random, self.top, self.is_spoilt = random.Random(seed), [], False
        self.numbers = itertools.count(1)

    def rarely(self):
        happens = self.random.random() < 0.012
        self.is_spoilt |= happens
        return happens

    def node(self):
        return self.random.choice(NODES).format(next(self.numbers))

    def value(self, kind, high):
        whole, tenth = self.random.randint(0, high), self.random.randint(1, 9)
        letter, scale, unit = SCALES[kind]
        value, name = (whole + tenth / 10) * scale, f"p{next(self.numbers)}"
        plain = f"{whole}.{tenth}{letter}"
        self.top.append(
            self.random.choice([".param {}={}", ".PARAM z=1, {} = {}"]).format(name, plain)
        )
        forms = [plain, plain + unit, f"{whole}{letter}{tenth}{unit}", f"{value:.6e}"]
        forms += [f"{{{name}}}", f"'{name} * 2 / 2'"]
        return value, plain.replace(".", ",") if self.rarely() else self.random.choice(forms)

    def part(self, start, end):
        """Its card and its impedance."""
        kind = self.random.choice("LLCCR")
        value, text = self.value(kind, 0 if kind == "R" else 9)
        z, words = value if kind == "R" else impedance(kind, value, FREQ), [text]
        extras = {"L": ["Rser", "Rpar", "Cpar"], "C": ["Rser", "Lser", "Cpar"], "R": []}[kind]
        for key in (key for key in extras if self.random.random() < 0.3):
            extra, text = self.value(key[0], 0)
            other = extra if key[0] == "R" else impedance(key[0], extra, FREQ)
            z = z + other if key.endswith("ser") else parallel(z, other)
            words.append(f"{key}={text}")
        if self.random.random() < 0.2:
            z, words = z / 2, [*words, "m=2"]
        words += self.random.choice([[], [], ["Ipk=1", 'mfg="A B"'], ["pn=X-1", "type=chip"]])
        number = next(self.numbers)
        if self.random.random() < 0.25:
            self.top.append(f".subckt part{number} p q\n{kind}1 p q {' '.join(words)}\n.ends")
            return self.card([f"X§U{number}", start, end, f"part{number}"]), z
        return self.card([f"{kind}{number}", *self.random.sample([start, end], 2), *words]), z

    def card(self, words):
        gap = self.random.choice([" ", "\t", ", ", "\n+ ", "   "])
        rest = "".join(gap + word for word in words[3:])
        return " ".join(words[:3]) + rest + self.random.choice(["", "", " ; note", " $ note"])

    def netlist(self):
        source, load = self.random.choice(PORTS)
        pins, ground = [source, load], self.random.choice(["0", "GND"])
        if self.random.random() < 0.5:
            ground = self.random.choice(GROUND_PINS)
            pins.insert(self.random.randint(0, 2), ground)
        positions = [
            "series",
            *self.random.choices(["series", "shunt"], k=self.random.randint(0, 5)),
        ]
        self.random.shuffle(positions)
        ahead = [load, *(self.node() for _ in range(positions.count("series") - 1))]
        at, cards, placed = source, [], []
        for position in positions:
            end = ahead.pop() if position == "series" else ground
            card, z = self.part(at, f"lost{len(cards)}" if self.rarely() else end)
            cards.append(card)
            placed.append((position, z))
            at = end if position == "series" else at
        self.random.shuffle(cards)
        self.top.append("\n".join([f".subckt ladder {' '.join(pins)}", *cards, ".ends ladder"]))
        if self.random.random() < 0.4:
            wired = " ".join({source: "a", load: "b"}.get(pin, "0") for pin in pins)
            self.top.append(f"V1 s 0 AC 1\nRs s a 50\nX1 {wired} ladder\nRl b 0 75")
            if self.rarely():
                self.top.append("C99 b 0 1p")
                placed.append(("shunt", impedance("C", 1e-12, FREQ)))
        self.top += self.random.sample(CLUTTER, 2)
        self.random.shuffle(self.top)
        text = "\n".join(["A ladder", *self.top, ".end", ""])
        return self.random.choice([str, str.upper, str.lower])(text), placed


def test_random_ladders_in_random_dialects(tmp_path):
    count, answered = 300, 0
    for seed in range(count):
        writer = Writer(seed)
        text, placed = writer.netlist()
        try:
            found = judge(tmp_path, text, load=75)
        except InputError as error:
            cause = str(error).partition("mine.cir")[2]
            assert writer.is_spoilt, f"{error}\n{text}"
            assert re.match(r", line \d+: ", cause) and not INNER_NAME.search(cause)
        else:
            assert_is(found, placed, load=75)
            answered += 1
    assert 0.8 * count < answered < count
