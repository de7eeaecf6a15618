"""Independent calculations: nodal analysis and chain matrices, with no code of the package."""

import numpy as np


def impedance(kind, value, freq, resistance=0.0):
    s = 2j * np.pi * np.asarray(freq, dtype=float)
    return resistance + (s * value if kind == "L" else 1 / (s * value))


def chain_s(placed, source, load):
    """Power-wave S (..., 2, 2) of (position, impedance) pairs, by Frickey's conversion (1994)."""
    a, b, c, d = 1, 0, 0, 1
    for position, z in placed:
        a, b, c, d = (
            (a, a * z + b, c, c * z + d) if position == "series" else (a + b / z, b, c + d / z, d)
        )
    zs, zl = np.asarray(source, dtype=complex), np.asarray(load, dtype=complex)
    below = a * zl + b + c * zs * zl + d * zs
    s11 = (a * zl + b - c * zs.conj() * zl - d * zs.conj()) / below
    s22 = (-a * zl.conj() + b - c * zs * zl.conj() + d * zs) / below
    s21 = 2 * np.sqrt(zs.real * zl.real) / below
    return np.stack((np.stack((s11, s21), -1), np.stack((s21, s22), -1)), -2)


def ladder_s(ladder, freq, source=50, load=100):
    """Of (position, kind, value) triples."""
    return chain_s([(at, impedance(kind, value, freq)) for at, kind, value in ladder], source, load)


def ladder_of(design):
    return [(e.position, e.kind, e.value) for e in design.elements]


def nodal_s(links, first, last, source, load):
    """S (freq, 2, 2) between two nodes of (node, node, impedance) links. Node 0 is ground."""
    nodes = list(dict.fromkeys([0, first, last, *(n for link in links for n in link[:2])]))
    count = max(np.size(link[2]) for link in links)
    y = np.zeros((count, len(nodes), len(nodes)), dtype=complex)
    for start, end, z in [*links, (first, 0, source), (last, 0, load)]:
        i, j = nodes.index(start), nodes.index(end)
        y[:, [i, j], [i, j]] += np.reshape(1 / z, (-1, 1))
        y[:, [i, j], [j, i]] -= np.reshape(1 / z, (-1, 1))
    ports = [nodes.index(first) - 1, nodes.index(last) - 1]
    z = np.linalg.inv(y[:, 1:, 1:])[:, ports][:, :, ports]
    roots = np.sqrt([source, load])
    return 2 * z / np.outer(roots, roots) - np.eye(2)


def node_voltages(links, driven, current):
    """Each node's voltage over frequency, for a current into one of them."""
    nodes = list(dict.fromkeys([0, *(n for link in links for n in link[:2])]))
    y = np.zeros((max(np.size(link[2]) for link in links), len(nodes), len(nodes)), dtype=complex)
    for start, end, z in links:
        i, j = nodes.index(start), nodes.index(end)
        y[:, [i, j], [i, j]] += np.reshape(1 / z, (-1, 1))
        y[:, [i, j], [j, i]] -= np.reshape(1 / z, (-1, 1))
    volts = np.linalg.inv(y[:, 1:, 1:])[:, :, nodes.index(driven) - 1] * current
    return dict(zip(nodes, [0, *volts.T], strict=True))


def lossy_s(elements, freq, source=50, load=100):
    """Of a document's list of elements, with their resistances."""
    placed = [
        (e["position"], impedance(e["kind"], e["value"], freq, e.get("resistance", 0)))
        for e in elements
    ]
    return chain_s(placed, source, load)


def arm_links(elements, freq, first, last, pad=0.0, via=0.0):
    """The links of a document's list of elements. A bridge spans the two series parts before it."""
    inner = sum(e["position"] == "series" for e in elements) - 1
    nodes = [first, *(object() for _ in range(inner)), last]
    s = 2j * np.pi * np.asarray(freq)
    links, at = [], 0
    for e in elements:
        z = impedance(e["kind"], e["value"], freq, e.get("resistance", 0))
        if e["position"] == "series":
            at += 1
            link = nodes[at - 1], nodes[at], z
        elif e["position"] == "bridge":
            link = nodes[at - 2], nodes[at], z
        else:
            link = nodes[at], 0, z + s * via
        links += [link, *((node, 0, 1 / (s * pad)) for node in link[:2] if pad and node != 0)]
    return links


def shifter_s(document, freq, ohms=50, ron=0.0, coff=0.0):
    """S (states, freq, 2, 2). The first bit is the most significant."""
    bits, states = document["bits"], []
    for state in range(2 ** len(bits)):
        links = []
        for index, (bit, digit) in enumerate(zip(bits, f"{state:0{len(bits)}b}", strict=True)):
            for arm, selected in (("reference", digit == "0"), ("delay", digit == "1")):
                ends = index + 1, index + 2
                if not (selected or coff):
                    continue
                if ron or not selected:
                    gap = ron if selected else impedance("C", coff, freq)
                    inner = object(), object()
                    links += [(ends[0], inner[0], gap), (inner[1], ends[1], gap)]
                    ends = inner
                links += arm_links(bit[arm]["elements"], freq, *ends)
        states.append(nodal_s(links, 1, len(bits) + 1, ohms, ohms))
    return np.array(states)


def shifter_figures(s):
    """RMS and peak phase error, and return loss, each at its worst."""
    steps = np.exp(2j * np.pi * np.arange(len(s)) / len(s))[:, None]
    error = np.angle(s[..., 1, 0] / s[0, :, 1, 0] * steps, deg=True)
    error -= error.mean(axis=0)
    rms = np.sqrt((error**2).mean(axis=0)).max()
    return rms, np.abs(error).max(), return_loss(s[..., [0, 1], [0, 1]]).min()


def return_loss(reflection):
    return -20 * np.log10(np.abs(reflection))


def phase_error(s21, wanted):
    return np.abs(np.angle(s21 * np.exp(-1j * np.radians(wanted)), deg=True))


def on_ports(network, impedances, freq, source, load):
    """scikit-rf's two-port of an N-port whose further ports end in these impedances."""
    import skrf

    network = network.interpolate(skrf.Frequency.from_f(np.atleast_1d(freq), unit="Hz"))
    for z in impedances:
        s = np.broadcast_to((z - 50) / (z + 50), len(network))
        network = skrf.network.connect(
            network, 2, skrf.Network(frequency=network.frequency, s=s, z0=50), 0
        )
    network.renormalize([source, load], s_def="power")
    return network.s if np.ndim(freq) else network.s[0]
