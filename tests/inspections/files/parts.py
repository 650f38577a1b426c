"""NC1 part files written for a test."""

from inspections.files.members import read_member_file

HOLES = "BO\n  v 40.00o 60.00 23.00\n  v 40.00o 140.00 23.00\n  v 5960.00o 60.00 23.00\n"


def nc1(mark="B1", quantity=2, length="6000.00", blocks=HOLES):
    header = ["Order", "Drawing", "1", mark, "С255", quantity, "IPE200", "I", length, 200, 100, 8.5, 5.6, 12]
    header += [22.4, 0.77, 0, 0, 0, 0, "", "", "", ""]
    return "ST\n** made up\n" + "".join(f"  {line}\n" for line in header) + blocks + "EN\n"


def read_members(path):
    return read_member_file(path).members
