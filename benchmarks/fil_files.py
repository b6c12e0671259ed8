"""Lays records out as an Abaqus .fil file, after the format's documentation."""

import struct


def records(model, kind, count, stress, strain):
    """A model of cells with `count` points in each element of the type `kind`."""
    yield from mesh_records(kind, model.points[:, : model.dimension], model.connectivity)
    for step, (stresses, strains) in enumerate(zip(stress, strain, strict=True), 1):
        yield from increment_records(step, count, stresses[:, : 2 * model.dimension], strains)


def mesh_records(kind, points, connectivity):
    yield from ((1900, n, kind, *nodes) for n, nodes in enumerate((connectivity + 1).tolist(), 1))
    yield from ((1901, n, *point) for n, point in enumerate(points.tolist(), 1))
    yield (2001,)


def increment_records(step, count, stresses, strains):
    """`stresses` has a row for each of the `count` points of each element."""
    yield (2000, float(step), float(step), 0.0, 0.0, 1, 1, step, 0, 0.0, 0.0, 1.0, *[""] * 10)
    for site, (values, p) in enumerate(zip(stresses.tolist(), strains.tolist(), strict=True)):
        yield (1, site // count + 1, site % count + 1, 0, 0, "", 3, len(values) - 3, 0, 0)
        yield from ((11, *values), (73, p))
    yield (2001,)


def _item(value):
    if isinstance(value, str):
        return f"A{value:8}"
    if isinstance(value, int):
        return f"I{len(str(value)):2}{value}"
    return "D" + f"{value:22.15E}".replace("E", "D")


def write_ascii(path, records):
    with open(path, "w") as file:
        pending = []
        for record in records:
            pending.append("*" + "".join(map(_item, (len(record) + 1, *record))))
            if record[0] == 2001:
                text, pending = "".join(pending), []
                file.writelines(f"{text[at : at + 80]:80}\n" for at in range(0, len(text), 80))


def _word(value):
    if isinstance(value, str):
        return f"{value:8}".encode()
    # Abaqus leaves whatever was there in the high half of an integer's word.
    return struct.pack("<ii", value, 0x5EED) if isinstance(value, int) else struct.pack("<d", value)


def write_binary(path, records):
    data, marker = bytearray(), struct.pack("<i", 4096)
    for record in records:
        if record[0] == 2001:
            record = (2001, *[0] * (-(len(data) // 8 + 2) % 512))
        data += b"".join(map(_word, (len(record) + 1, *record)))
    with open(path, "wb") as file:
        file.writelines(marker + data[at : at + 4096] + marker for at in range(0, len(data), 4096))
