"""Short ways to register welds and joints, and to put records on them."""

from datetime import UTC, datetime, timedelta

from inspections.models.nonconformances import Nonconformance
from inspections.services.connection_records import Heading
from inspections.services.joints.recording import record_bolt_check
from inspections.services.joints.register import save_joint
from inspections.services.traceability.entries import save_entry
from inspections.services.welds.recording import record_examination, record_repair
from inspections.services.welds.register import save_weld

WELD = {"length_mm": 2000, "thickness_mm": 20, "steel": "C255", "access": "both-sides", "loading": "static-other"}
# M = 1020 N·m, and the sample is 5.
JOINT = {"joint": "friction", "bolts": 12, "diameter_mm": 24, "preload_kn": 250, "k": "0.17"}
CRACK = {"defect": "crack", "at_mm": "500", "extent_mm": "10"}


def hour(number):
    """Counted from midnight UTC on 2 March 2026."""
    return datetime(2026, 3, 2, tzinfo=UTC) + timedelta(hours=number)


READY = {"surface_prepared_at": hour(-20).isoformat(), "assembled_at": hour(-2).isoformat(), "holes_gauged": "12"}


def add_weld(team, piece, item="W1", **typed):
    return save_weld(user=team.manager, piece=piece, typed={"item": item, **WELD, **typed})


def add_joint(team, piece, item="J1", **typed):
    return save_joint(user=team.manager, piece=piece, typed={"item": item, **JOINT, **typed})


def examine(team, weld, at, method="visual", defects=(), stretch=("", ""), **heading):
    typed = {"method": method, "defects": defects, "from_mm": stretch[0], "to_mm": stretch[1]}
    examination = record_examination(
        user=team.inspector, weld=weld, heading=Heading(inspected_at=hour(at), **heading), **typed
    )
    weld.refresh_from_db()
    return examination


def repair(team, weld, at, stretch=("485", "525"), **details):
    heading = Heading(inspected_at=hour(at))
    repaired = record_repair(user=team.inspector, weld=weld, stretches=[stretch], heading=heading, **details)
    weld.refresh_from_db()
    return repaired


def check_bolts(team, joint, at, bolts, torque="1050", conditions=None, **heading):
    readings = [{"bolt": str(bolt), "torque_nm": torque} for bolt in bolts]
    heading = Heading(inspected_at=hour(at), **heading)
    check = record_bolt_check(
        user=team.inspector, joint=joint, readings=readings, conditions=conditions, heading=heading
    )
    joint.refresh_from_db()
    return check


def register(team, model, **typed):
    return save_entry(user=team.manager, entry=model(project=team.project), typed=typed)


def nonconformance_of(connection):
    return Nonconformance.objects.get(subject=connection._meta.model_name, subject_id=connection.pk)
