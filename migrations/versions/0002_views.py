"""The reporting views. Others build on them: a later migration may add columns at the end, and change nothing else."""

from alembic import op

revision = "0002"
down_revision = "0001"

UTC_DATE = {"sqlite": "date(sh.taken_at)", "postgresql": "CAST(sh.taken_at AT TIME ZONE 'UTC' AS date)"}
ANSWERS = """selections se
    JOIN shipments sh ON sh.id = se.shipment_id
    JOIN services sv ON sv.id = se.service_id"""
KEY = "se.run_id, sh.reference AS shipment, sv.code AS service, se.is_best"


def scaled(column: str, places: int, name: str) -> str:
    return f"ROUND({column} / {10**places}.0, {places}) AS {name}"


FIGURES = f"""se.currency, {scaled("se.price_cents", 2, "price")}, se.price_cents,
    r.base_currency, se.base_price_cents,
    {scaled("se.lower_bound_cents", 2, "lower_bound")},
    CAST(se.price_cents AS double precision) / NULLIF(se.lower_bound_cents, 0) - 1 AS gap,
    se.pieces, se.unit_count AS units, {scaled("se.volume_mm3", 9, "volume_m3")},
    {scaled("se.gross_g", 3, "gross_kg")}, {scaled("se.volumetric_g", 3, "volumetric_kg")},
    {scaled("se.chargeable_g", 3, "chargeable_kg")}"""

VIEWS = {
    "report_comparison": f"""
        SELECT {KEY}, se.price_rank, se.status, se.reason, se.carried, {FIGURES}
        FROM {ANSWERS}
        JOIN runs r ON r.id = se.run_id""",
    "report_plans": f"""
        SELECT rs.run_id, sh.reference AS shipment, sh.id AS shipment_id, sh.origin, sh.destination, sh.ready_date,
            COALESCE(sh.ready_date, {{utc_date}}) AS spend_date, rs.state, rs.error, sv.code AS service, {FIGURES},
            nv.code AS next_service, ne.currency AS next_currency, ne.price_cents AS next_price_cents,
            CASE WHEN ne.currency = se.currency THEN ne.price_cents - se.price_cents END AS saving_cents,
            ne.base_price_cents - se.base_price_cents AS base_saving_cents
        FROM run_shipments rs
        JOIN runs r ON r.id = rs.run_id
        JOIN shipments sh ON sh.id = rs.shipment_id
        LEFT JOIN selections se ON se.run_id = rs.run_id AND se.shipment_id = rs.shipment_id AND se.is_best
        LEFT JOIN services sv ON sv.id = se.service_id
        LEFT JOIN selections ne ON ne.run_id = rs.run_id AND ne.shipment_id = rs.shipment_id AND ne.price_rank = 2
        LEFT JOIN services nv ON nv.id = ne.service_id""",
    "report_current_plans": """
        SELECT p.* FROM report_plans p
        JOIN runs own ON own.id = p.run_id
        WHERE p.state IN ('answered', 'invalid') AND NOT EXISTS (
            SELECT 1 FROM shipments sh
            JOIN run_shipments rs ON rs.shipment_id = sh.id
            JOIN runs r ON r.id = rs.run_id
            WHERE sh.reference = p.shipment AND rs.state IN ('answered', 'invalid')
                AND (sh.id, r.all_services, r.id) > (p.shipment_id, own.all_services, own.id))""",
    "report_units": f"""
        SELECT {KEY}, u.number AS unit, u.unit_type,
            {scaled("u.length_mm", 1, "length_cm")}, {scaled("u.width_mm", 1, "width_cm")},
            {scaled("u.height_mm", 1, "height_cm")}, {scaled("u.billed_height_mm", 1, "billed_height_cm")},
            {scaled("u.gross_g", 3, "gross_kg")}, u.box_count AS boxes, {scaled("u.box_volume_mm3", 9, "box_volume_m3")}
        FROM {ANSWERS}
        JOIN units u ON u.plan_id = se.plan_id""",
    "report_placements": f"""
        SELECT {KEY}, p.unit_number AS unit, p.step, p.box,
            {", ".join(scaled(f"p.{axis}_mm", 1, f"{axis}_cm") for axis in ("x", "y", "z", "dx", "dy", "dz"))}
        FROM {ANSWERS}
        JOIN placements p ON p.plan_id = se.plan_id""",
    "report_loose_pieces": f"""
        SELECT {KEY}, l.box, l.quantity
        FROM {ANSWERS}
        JOIN loose_pieces l ON l.plan_id = se.plan_id""",
    "report_runs": f"""
        SELECT r.id AS run_id, r.state, r.kind, r.created_at, r.finished_at, r.algorithm, r.restarts, r.seed,
            r.all_services,
            (SELECT COUNT(*) FROM run_shipments WHERE run_id = r.id) AS shipments,
            COALESCE(t.priced, 0) AS priced_shipments, COALESCE(t.units, 0) AS units,
            {scaled("COALESCE(t.grams, 0)", 3, "chargeable_kg")},
            CASE WHEN t.currencies = 1 THEN t.currency WHEN t.converted = t.priced THEN r.base_currency END AS currency,
            CASE WHEN t.currencies = 1 THEN t.cents WHEN t.converted = t.priced THEN t.base_cents END AS spend_cents,
            (SELECT COUNT(*) FROM restarts WHERE run_id = r.id AND state = 'done') AS restarts_done,
            (SELECT COUNT(*) FROM restarts WHERE run_id = r.id AND state = 'failed') AS restarts_failed,
            (SELECT COALESCE(SUM(seconds), 0) FROM restarts WHERE run_id = r.id) AS search_seconds
        FROM runs r
        LEFT JOIN (
            SELECT run_id, COUNT(*) AS priced, CAST(SUM(unit_count) AS bigint) AS units, SUM(chargeable_g) AS grams,
                COUNT(DISTINCT currency) AS currencies, MIN(currency) AS currency,
                CAST(SUM(price_cents) AS bigint) AS cents,
                COUNT(base_price_cents) AS converted, CAST(SUM(base_price_cents) AS bigint) AS base_cents
            FROM selections WHERE is_best GROUP BY run_id
        ) t ON t.run_id = r.id""",
}


def upgrade() -> None:
    utc_date = UTC_DATE[op.get_bind().dialect.name]
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query.format(utc_date=utc_date)}")
