"""The hall's welds and bolted joints, with the people, instruments and batches behind them."""

from datetime import timedelta
from typing import Any

from inspections.demo import Demo, parts
from inspections.models.joints import Joint
from inspections.models.members import Piece
from inspections.models.traceability import BatchCertificate, Calibration, Procedure, Qualification
from inspections.models.welds import Weld
from inspections.services import connection_records, terms
from inspections.services.connection_records import Heading
from inspections.services.connections import Bench
from inspections.services.joints import recording as bolting
from inspections.services.joints.register import save_joint
from inspections.services.ledger import changing
from inspections.services.traceability.entries import save_entry
from inspections.services.welds import recording as welding
from inspections.services.welds.register import save_weld
from inspections.services.welds.testing import SHARE_RULE

# All of them are in the last section, which is still in the shop.
GIRDERS = range(14, 19)
SPLICE = {"joint_type": "butt", "weld_type": "butt", "length_mm": "600", "throat_mm": "16", "thickness_mm": "16"}
FLANGE_TO_WEB = {"joint_type": "tee", "weld_type": "fillet", "length_mm": "5980", "leg_mm": "6", "thickness_mm": "16"}
FRICTION = {"joint": "friction", "bolts": "24", "diameter_mm": "24", "preload_kn": "245", "surface": "Shot-blasted"}


def _registers(demo: Demo) -> None:
    def add(model: Any, **typed: object) -> None:
        save_entry(user=demo.manager, entry=model(project=demo.hall), typed={"certificate": "Made up", **typed})

    year = {"valid_from": demo.days_ago(200).date(), "valid_to": demo.days_ago(-165).date()}
    welder = {
        "trade": "welder",
        "processes": "135",
        "thickness_from_mm": 3,
        "thickness_to_mm": 30,
        "positions": "PA, PB",
    }
    add(Procedure, procedure="WPS-1", title="Made-up MAG procedure", processes="135", thickness_to_mm=40)
    add(Qualification, stamp="W1", name="Demo welder 1", **welder, **year)
    add(Qualification, stamp="W2", name="Demo welder 2", **welder, **year)
    add(Qualification, stamp="W3", name="Demo welder 3", **welder, **year | {"valid_to": demo.days_ago(30).date()})
    add(Qualification, trade="operator", stamp="N1", name="Demo inspector", processes="UT, RT", **year)
    add(Qualification, trade="crew", stamp="C1", name="Demo bolting crew", **year)
    add(Calibration, instrument="UT-1", kind="testing", calibrated_at=demo.days_ago(200), valid_to=year["valid_to"])
    add(Calibration, instrument="TW-1", kind="torque-wrench", calibrated_at=demo.days_ago(3.1))
    add(BatchCertificate, kind="consumable", batch="E-201", product="Solid wire, 1.2 mm", maker="Made-up maker")
    add(BatchCertificate, kind="bolts", batch="B-77", product="M24, 10.9", maker="Made-up maker", k="0.17")
    for heat in ("H-4100", "H-4101", "H-4102"):
        add(BatchCertificate, kind="steel", batch=heat, product="Plate, C255", maker="Made-up mill")


def _defects(name: str, size_mm: str, *places: int, **more: str) -> list[dict[str, str]]:
    return [{"defect": name, "at_mm": str(place), "size_mm": size_mm, **more} for place in places]


def _welds(demo: Demo) -> None:
    bench, records = Bench(demo.hall), list[connection_records.Evidence]()

    def add(piece: Piece, item: str, welder: str, typed: dict[str, str], **more: str) -> Weld:
        made = {
            "process": "135",
            "position": "PA",
            "procedure": "WPS-1",
            "consumable_batch": "E-201",
            "structure": "plate",
        }
        made |= {"access": "both-sides", "welder": welder, "welded_on": str(demo.days_ago(15).date())}
        return save_weld(user=demo.manager, piece=piece, typed={"item": item, **made, **typed, **more})

    def examine(weld: Weld, days: float, method: str, *defects: dict[str, str], **stretch: str) -> None:
        heading = Heading(instrument="UT-1" if method == "ultrasonic" else "", inspected_at=demo.days_ago(days))
        typed: dict[str, Any] = {"method": method, "defects": defects, "heading": heading, **stretch}
        records.append(welding.prepare_examination(bench, user=demo.inspector, weld=weld, **typed))

    girders = {number: demo.piece("CG1", number) for number in GIRDERS}
    splices = {n: add(piece, "Splice", f"W{1 + n % 2}", SPLICE, tested_percent="100") for n, piece in girders.items()}
    seams = {
        n: add(girders[n], "Top seam", welder, FLANGE_TO_WEB) for n, welder in ((14, "W1"), (17, "W2"), (18, "W3"))
    }
    for weld in (*splices.values(), *seams.values()):
        examine(weld, 14, "visual")
    examine(splices[14], 13, "radiographic", *_defects("pore", "0.8", 120, 410))
    # Five small pores, which only a sliding window finds together.
    examine(splices[15], 13, "radiographic", *_defects("pore", "1", 20, 190, 270, 350, 440, 530))
    examine(splices[16], 13, "radiographic", *_defects("slag", "2.5", 300, extent_mm="12"))
    examine(splices[17], 13, "ultrasonic")
    examine(splices[18], 13, "ultrasonic")
    examine(seams[17], 13, "ultrasonic", *_defects("crack", "1", 2400, extent_mm="45"), from_mm="2000", to_mm="3000")
    mended = Heading(inspected_at=demo.days_ago(11))
    records.append(
        welding.prepare_repair(
            bench, user=demo.inspector, weld=splices[16], stretches=[("280", "335")], heading=mended, welder="W2"
        )
    )
    for method in ("visual", "radiographic"):
        examine(splices[16], 10, method, from_mm="200", to_mm="400")
    level_c = add(girders[14], "End stiffener", "W1", FLANGE_TO_WEB, length_mm="600", execution_class="EXC2")
    examine(level_c, 14, "visual", *_defects("5011", "0.4", 80, extent_mm="30"))
    connection_records.store(user=demo.inspector, project=demo.hall, records=records)


def _joints(demo: Demo) -> None:
    def add(number: int, item: str, **typed: str) -> Joint:
        made = {"made_in": "site", "bolt_class": "10.9", "bolt_batch": "B-77", "crew": "C1"}
        return save_joint(
            user=demo.manager, piece=demo.piece("T1", number), typed={"item": item, **made, **FRICTION, **typed}
        )

    def check(joint: Joint, bolts: list[int], days: float, slack: int = 0) -> None:
        at = demo.days_ago(days)
        readings = [
            {"bolt": str(bolt), "torque_nm": str(930 if bolt == slack else demo.random.randint(1020, 1120))}
            for bolt in bolts
        ]
        conditions = {
            "surface_prepared_at": at - timedelta(days=2),
            "assembled_at": at - timedelta(hours=5),
            "holes_gauged": joint.bolts,
        }
        heading = Heading(instrument="TW-1", inspected_at=at)
        bolting.record_bolt_check(
            user=demo.inspector, joint=joint, readings=readings, conditions=conditions, heading=heading
        )

    sample = [2, 7, 11, 14, 19, 23]
    check(add(4, "Chord splice"), sample, 3)
    check(add(6, "Chord splice"), sample, 3, slack=11)
    # A day after the wrench's shift had ended.
    check(add(7, "Chord splice"), sample, 2)
    bolting.draw_sample(user=demo.inspector, joint=add(7, "Support"))


@parts.add(20)
def welds_and_joints(demo: Demo) -> None:
    with changing(demo.hall):
        terms.set_limit(
            user=demo.manager, project=demo.hall, rule_id=SHARE_RULE, lower="20", document="Made-up drawing KM-1"
        )
        _registers(demo)
        _welds(demo)
        _joints(demo)
