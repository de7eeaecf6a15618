"""Read a KiCad schematic and trace its wires, from the file alone."""

import math
import re


def parse(text):
    stack = [[]]
    for token in re.findall(r'"(?:[^"\\\n]|\\.)*"|[()]|[^\s()]+', text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        else:
            stack[-1].append(re.sub(r"\\(.)", r"\1", token[1:-1]) if token[0] == '"' else token)
    [[sheet]] = stack
    return sheet


def children(node, name):
    return [child for child in node if isinstance(child, list) and child[0] == name]


def child(node, name):
    return children(node, name)[0][1:]


def fields(symbol):
    return {one[1]: one[2] for one in children(symbol, "property")}


def _point(x, y):
    return round(float(x) * 100), round(float(y) * 100)


def _pins(sheet, symbol):
    """A library's y runs up and the sheet's down; angles turn anticlockwise."""
    [shape] = [s for s in child(sheet, "lib_symbols") if s[1] == child(symbol, "lib_id")[0]]
    x, y, angle = map(float, child(symbol, "at"))
    flip = -1 if children(symbol, "mirror") else 1
    for pin in children(children(shape, "symbol")[0], "pin"):
        offset = complex(*map(float, child(pin, "at")[:2])) * math.e ** (1j * math.radians(angle))
        yield child(pin, "number")[0], _point(x + flip * offset.real, y - offset.imag)


def nets(sheet):
    """Each net as a set of its labels and its (reference, pin number) pairs."""
    wires = [[_point(*xy[1:]) for xy in child(wire, "pts")] for wire in children(sheet, "wire")]
    groups = [set(wire) for wire in wires]
    for label in children(sheet, "global_label"):
        groups.append({label[1], _point(*child(label, "at")[:2])})
    for symbol in children(sheet, "symbol"):
        reference = fields(symbol)["Reference"]
        for number, point in _pins(sheet, symbol):
            groups.append({"GND" if reference[0] == "#" else (reference, number), point})
    points = {item for group in groups for item in group if isinstance(item[0], int)}
    for (x1, y1), (x2, y2) in wires:
        on_wire = {(x, y) for x, y in points if min(x1, x2) <= x <= max(x1, x2)}
        groups.append({(x, y) for x, y in on_wire if min(y1, y2) <= y <= max(y1, y2)})
    merged = []
    for group in groups:
        touching = [other for other in merged if other & group]
        merged = [other for other in merged if not other & group] + [group.union(*touching)]
    return [net - points for net in merged]
