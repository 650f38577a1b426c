"""The drop of a block's free corner while it hangs on three, clause 5.59."""

from tolerances.strength.blocks.basis import STANDARD
from tolerances.strength.calculation import Calculation, practice, reconstructed, standard
from tolerances.strength.checks import Check
from tolerances.strength.defects import Defect, grows, replaces
from tolerances.strength.inputs import Input, unless
from tolerances.words import gettext_noop as N_

# In the source's order; the titles of the stiffness and of the thickness.
_FACES = (
    ("facade", N_("Shear stiffness of the facade"), N_("Thickness of a solid facade")),
    ("left", N_("Shear stiffness of one long wall"), N_("Thickness of that wall, if solid")),
    ("end", N_("Shear stiffness of the inner end wall"), N_("Thickness of the inner end wall, if solid")),
    ("right", N_("Shear stiffness of the other long wall"), N_("Thickness of the other long wall, if solid")),
    ("ceiling", N_("Shear stiffness of the ceiling"), N_("Thickness of the ceiling")),
    ("floor", N_("Shear stiffness of the floor"), N_("Thickness of the floor")),
)


def _window(calc: Calculation, title: str) -> None:
    source = reconstructed("formula 40")
    for symbol, formula in (("i_a", "b_p / J_a"), ("i_b", "b_p / J_b"), ("i_c", "h_p / J_c")):
        calc.let(symbol, formula, "1/mm³", N_("Flexibility of a lintel or pier"), source)
    calc.let("m", "(3 * i_c + i_b) / (6 * i_c + i_a + i_b)", "", N_("Share of the first lintel"), source)
    formula = "i_a * m ** 2 + i_b * (1 - m) ** 2 + 2 * i_c * (1 - 3 * m + 3 * m ** 2)"
    calc.let("i", formula, "1/mm³", N_("Flexibility of the frame"), source)
    calc.let("G_1", "12 * 0.85 * E / (b_p * h_p * i)", "kN/m", title, source)


def _faces(calc: Calculation) -> None:
    for number, (face, title, _thickness) in enumerate(_FACES, 1):
        if f"{face}_kn_m" in calc:
            continue
        if face == "facade" and "frame_width_mm" in calc:
            _window(calc, title)
        else:
            formula = f"0.85 * E / (2 * (1 + nu)) * t_{number}"
            calc.let(f"G_{number}", formula, "kN/m", title, reconstructed("formula 39"))


def _free_corner(calc: Calculation) -> None:
    _faces(calc)
    if calc["floor_joint"] == "welded":
        if not (calc["ties_long"] and calc["ties_short"]):
            calc.fail(N_("A side of the floor has no ties, so the block is open in torsion."))
            return
        formula = "1 / (1 / G_6 + 2 * a / (b * B * n_a) + 2 * b / (a * B * n_b))"
        calc.let("G_6", formula, "kN/m", N_("The same with its ties"), reconstructed("formulas 43, 44"))
    faces = "(1 / G_1 + 1 / G_3) / {} + (1 / G_2 + 1 / G_4) / {} + (1 / G_5 + 1 / G_6) / h"
    drop = f"1e3 * k * Q * a * b / (16 * h) * ({faces})"
    calc.let("Delta", drop.format("b", "a"), "mm", N_("Drop of the free corner"), reconstructed("formula 38"))
    calc.utilisation("drop", "max(Delta, abs(Delta_m)) / 10", N_("Drop of the free corner"), standard("4.5"))
    title = N_("The drop with the walls paired as shear flow gives")
    if calc.ratio("shear-flow", drop.format("a", "b") + " / 10", title, practice("formula 38")):
        calc.doubt(N_("With the walls paired as shear flow gives, and not as printed, the drop exceeds 10 mm."))
    if calc["dynamic_factor"] < 1:
        calc.doubt(N_("A dynamic factor under 1 takes less than the block's weight."))


def _frame(name: str, title: str, unit: str, symbol: str) -> Input:
    return Input(name, title, unit, symbol, required=False)


_WINDOW = ("frame_width_mm", "frame_height_mm", "lintel_a_mm4", "lintel_b_mm4", "pier_mm4")
_WELDED = ("floor_joint", ("welded",))
_TIES_FOUND = N_("Both sides have the number of ties counted.")
FREE_CORNER = Check(
    "blocks.free-corner",
    N_("Free corner of a block"),
    STANDARD,
    (
        Input("weight_kn", N_("Weight without the external wall and balcony"), "kN", "Q"),
        Input(
            "dynamic_factor",
            N_("Dynamic factor"),
            "",
            "k",
            help=N_("The limit is static, which is a factor of 1, but the source's example takes 2."),
        ),
        Input("length_mm", N_("Length"), "mm", "a"),
        Input("width_mm", N_("Width"), "mm", "b"),
        Input("height_mm", N_("Height"), "mm", "h"),
        *(
            Input(
                f"{face}_kn_m",
                title,
                "kN/m",
                f"G_{number}",
                required=unless(f"{face}_mm", *(["frame_width_mm"] if face == "facade" else [])),
                worked_out_from=(f"{face}_mm", "modulus_mpa", *(_WINDOW if face == "facade" else ())),
            )
            for number, (face, title, _thickness) in enumerate(_FACES, 1)
        ),
        *(
            Input(f"{face}_mm", title, "mm", f"t_{number}", required=False)
            for number, (face, _stiffness, title) in enumerate(_FACES, 1)
        ),
        Input("modulus_mpa", N_("Initial modulus"), "MPa", "E", required=False),
        Input("concrete_poisson", N_("Poisson's ratio of the concrete"), "", "nu", default=0.2, most=0.5),
        _frame("frame_width_mm", N_("Facade with a window: width between the piers' axes"), "mm", "b_p"),
        _frame("frame_height_mm", N_("Facade with a window: height between the lintels' axes"), "mm", "h_p"),
        _frame("lintel_a_mm4", N_("Moment of inertia of one lintel"), "mm⁴", "J_a"),
        _frame("lintel_b_mm4", N_("Moment of inertia of the other lintel"), "mm⁴", "J_b"),
        _frame("pier_mm4", N_("Moment of inertia of a pier"), "mm⁴", "J_c"),
        Input(
            "floor_joint",
            N_("Joint of the floor"),
            choices={"welded": N_("Welded ties"), "included": N_("Cast in one, or counted in the floor's stiffness")},
        ),
        Input("tie_kn_m", N_("Shear stiffness of one tie"), "kN/m", "B", only_for=_WELDED),
        Input("ties_long", N_("Ties on one long side"), "", "n_a", kind="count", sign="not-negative", only_for=_WELDED),
        Input("ties_short", N_("Ties on one end"), "", "n_b", kind="count", sign="not-negative", only_for=_WELDED),
        Input("drop_mm", N_("Drop measured"), "mm", "Delta_m", role="defect", sign="any", default=0),
    ),
    _free_corner,
    (
        Defect(("blocks.floor.ties-long",), _TIES_FOUND, replaces("ties_long", min)),
        Defect(("blocks.floor.ties-short",), _TIES_FOUND, replaces("ties_short", min)),
        Defect(
            ("blocks.handling.free-corner-deflection",),
            N_("The drop measured counts where it exceeds the one calculated."),
            grows("drop_mm"),
        ),
    ),
)
