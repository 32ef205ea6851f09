"""The tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIME = sa.DateTime(timezone=True)
REFUSAL = "a run has taken this shipment; to change it, insert a new one with the same reference"
TAKEN = "EXISTS (SELECT 1 FROM shipments WHERE id IN ({}) AND taken_at IS NOT NULL)"
GUARDS = (
    ("shipments_keep", "UPDATE", "shipments", "OLD.taken_at IS NOT NULL"),
    ("boxes_keep_on_insert", "INSERT", "boxes", TAKEN.format("NEW.shipment_id")),
    ("boxes_keep_on_update", "UPDATE", "boxes", TAKEN.format("OLD.shipment_id, NEW.shipment_id")),
    ("boxes_keep_on_delete", "DELETE", "boxes", TAKEN.format("OLD.shipment_id")),
)


def upgrade() -> None:
    _create_tables()
    for name, event, table, condition in GUARDS:
        trigger = f"CREATE TRIGGER {name} AFTER {event} ON {table} FOR EACH ROW"
        if op.get_bind().dialect.name == "sqlite":
            op.execute(f"{trigger} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END")
        else:
            refuse = f"RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'"
            body = f"BEGIN IF {condition} THEN {refuse}; END IF; RETURN NULL; END"
            op.execute(f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
            op.execute(f"{trigger} EXECUTE FUNCTION {name}()")


def _create_tables() -> None:
    op.create_table(
        "exchange_rates",
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("base", sa.Text(), nullable=False),
        sa.Column("rate", sa.Text()),
        sa.PrimaryKeyConstraint("currency", name=op.f("pk_exchange_rates")),
    )
    op.create_table(
        "runs",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("laid_out", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("finished_at", TIME),
        sa.Column("deadline", TIME),
        sa.Column("slot", TIME),
        sa.Column("algorithm", sa.Text(), nullable=False),
        sa.Column("restarts", WHOLE, nullable=False),
        sa.Column("seed", WHOLE, nullable=False),
        sa.Column("time_limit", sa.Double()),
        sa.Column("effort", sa.Double(), nullable=False),
        sa.Column("paper_parameters", sa.JSON(), nullable=False),
        sa.Column("replan", sa.Boolean(), nullable=False),
        sa.Column("all_services", sa.Boolean(), server_default=sa.true(), nullable=False),
        sa.Column("search_key", sa.Text(), nullable=False),
        sa.Column("request_key", sa.Text(), nullable=False),
        sa.Column("base_currency", sa.Text()),
        sa.Column("exchange_rates", sa.JSON(), nullable=False),
        sa.CheckConstraint("kind IN ('urgent', 'manual', 'scheduled')", name=op.f("ck_runs_kind")),
        sa.CheckConstraint("state IN ('running', 'finished', 'cancelled')", name=op.f("ck_runs_state")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_runs")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_runs_state"), "runs", ["state"])
    op.create_table(
        "schedules",
        sa.Column("cron", sa.Text(), nullable=False),
        sa.Column("zone", sa.Text(), nullable=False),
        sa.Column("served_until", TIME, nullable=False),
        sa.Column("seen_at", TIME, nullable=False),
        sa.PrimaryKeyConstraint("cron", "zone", name=op.f("pk_schedules")),
    )
    op.create_table(
        "services",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("position", WHOLE),
        sa.Column("aircraft", sa.Text(), nullable=False),
        sa.Column("max_height_mm", WHOLE, nullable=False),
        sa.Column("billed_height", sa.Text(), nullable=False),
        sa.Column("min_support", sa.Text(), nullable=False),
        sa.Column("level_tolerance_mm", WHOLE, nullable=False),
        sa.Column("loose_pieces", sa.Boolean(), nullable=False),
        sa.Column("origins", sa.JSON(), nullable=False),
        sa.Column("destinations", sa.JSON(), nullable=False),
        sa.Column("valid_from", sa.Date()),
        sa.Column("valid_until", sa.Date()),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("rates", sa.JSON(), nullable=False),
        sa.Column("minimum_charge", sa.Text(), nullable=False),
        sa.Column("surcharges", sa.JSON(), nullable=False),
        sa.Column("volumetric_divisor", sa.Text(), nullable=False),
        sa.Column("volumetric_factor", sa.Text()),
        sa.Column("weight_step", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_services")),
        sa.UniqueConstraint("digest", name=op.f("uq_services_digest")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_services_position"), "services", ["position"])
    op.create_table(
        "shipments",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text()),
        sa.Column("destination", sa.Text()),
        sa.Column("ready_date", sa.Date()),
        sa.Column("freighter_only", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("stored_at", TIME, server_default=sa.func.current_timestamp(), nullable=False),
        sa.Column("taken_at", TIME),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shipments")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_shipments_ready_date"), "shipments", ["ready_date"])
    op.create_index(op.f("ix_shipments_reference_id"), "shipments", ["reference", "id"])
    op.create_index(op.f("ix_shipments_taken_at"), "shipments", ["taken_at"])
    op.create_table(
        "batches",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("run_id", WHOLE, nullable=False),
        sa.Column("turn", WHOLE, nullable=False),
        sa.Column("lease_until", TIME),
        sa.Column("machine", sa.Text()),
        sa.Column("pid", WHOLE),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_batches_run_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_batches")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_batches_held",
        "batches",
        ["lease_until"],
        sqlite_where=sa.text("lease_until IS NOT NULL"),
        postgresql_where=sa.text("lease_until IS NOT NULL"),
    )
    op.create_index(op.f("ix_batches_run_id"), "batches", ["run_id"])
    op.create_index(
        "ix_batches_waiting",
        "batches",
        ["run_id", "turn", "id"],
        sqlite_where=sa.text("lease_until IS NULL"),
        postgresql_where=sa.text("lease_until IS NULL"),
    )
    op.create_table(
        "boxes",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("shipment_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("quantity", WHOLE, server_default=sa.text("1"), nullable=False),
        sa.Column("length_mm", WHOLE, nullable=False),
        sa.Column("width_mm", WHOLE, nullable=False),
        sa.Column("height_mm", WHOLE, nullable=False),
        sa.Column("weight_g", WHOLE, nullable=False),
        sa.Column("vertical", sa.Text(), server_default="h", nullable=False),
        sa.Column("stackable", sa.Boolean(), server_default=sa.true(), nullable=False),
        sa.ForeignKeyConstraint(
            ["shipment_id"], ["shipments.id"], name=op.f("fk_boxes_shipment_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_boxes")),
    )
    op.create_index(op.f("ix_boxes_shipment_id_name"), "boxes", ["shipment_id", "name"])
    op.create_table(
        "plans",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("shipment_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["shipment_id"], ["shipments.id"], name=op.f("fk_plans_shipment_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plans")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_plans_shipment_id"), "plans", ["shipment_id"])
    op.create_table(
        "run_services",
        sa.Column("run_id", WHOLE, nullable=False),
        sa.Column("service_id", WHOLE, nullable=False),
        sa.Column("position", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_run_services_run_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["service_id"], ["services.id"], name=op.f("fk_run_services_service_id")),
        sa.PrimaryKeyConstraint("run_id", "service_id", name=op.f("pk_run_services")),
    )
    op.create_index(op.f("ix_run_services_service_id"), "run_services", ["service_id"])
    op.create_table(
        "run_shipments",
        sa.Column("run_id", WHOLE, nullable=False),
        sa.Column("shipment_id", WHOLE, nullable=False),
        sa.Column("position", WHOLE, nullable=False),
        sa.Column("state", sa.Text(), server_default="new", nullable=False),
        sa.Column("error", sa.Text()),
        sa.CheckConstraint("state IN ('new', 'searching', 'answered', 'invalid')", name=op.f("ck_run_shipments_state")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_run_shipments_run_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["shipment_id"], ["shipments.id"], name=op.f("fk_run_shipments_shipment_id")),
        sa.PrimaryKeyConstraint("run_id", "shipment_id", name=op.f("pk_run_shipments")),
    )
    op.create_index(
        op.f("ix_run_shipments_run_id_state_shipment_id"), "run_shipments", ["run_id", "state", "shipment_id"]
    )
    op.create_index(op.f("ix_run_shipments_shipment_id"), "run_shipments", ["shipment_id"])
    op.create_table(
        "unit_types",
        sa.Column("service_id", WHOLE, nullable=False),
        sa.Column("position", WHOLE, nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("length_mm", WHOLE, nullable=False),
        sa.Column("width_mm", WHOLE, nullable=False),
        sa.Column("payload_g", WHOLE, nullable=False),
        sa.Column("max_height_mm", WHOLE),
        sa.Column("base_height_mm", WHOLE, nullable=False),
        sa.Column("tare_g", WHOLE, nullable=False),
        sa.Column("cost", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["service_id"], ["services.id"], name=op.f("fk_unit_types_service_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("service_id", "position", name=op.f("pk_unit_types")),
    )
    op.create_table(
        "loose_pieces",
        sa.Column("plan_id", WHOLE, nullable=False),
        sa.Column("number", WHOLE, nullable=False),
        sa.Column("box", sa.Text(), nullable=False),
        sa.Column("quantity", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_loose_pieces_plan_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("plan_id", "number", name=op.f("pk_loose_pieces")),
    )
    op.create_table(
        "restarts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("run_id", WHOLE, nullable=False),
        sa.Column("shipment_id", WHOLE, nullable=False),
        sa.Column("service_id", WHOLE, nullable=False),
        sa.Column("number", WHOLE, nullable=False),
        sa.Column("seed", WHOLE, nullable=False),
        sa.Column("state", sa.Text(), server_default="pending", nullable=False),
        sa.Column("batch_id", WHOLE),
        sa.Column("attempts", WHOLE, server_default=sa.text("0"), nullable=False),
        sa.Column("worker", sa.Text()),
        sa.Column("finished_at", TIME),
        sa.Column("seconds", sa.Double()),
        sa.Column("price_cents", WHOLE),
        sa.Column("fitness", sa.Double()),
        sa.Column("at_bound", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("cut_short", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("error", sa.Text()),
        sa.Column("plan", sa.JSON()),
        sa.CheckConstraint(
            "state IN ('pending', 'done', 'failed', 'skipped', 'dropped')", name=op.f("ck_restarts_state")
        ),
        sa.ForeignKeyConstraint(
            ["run_id", "shipment_id"],
            ["run_shipments.run_id", "run_shipments.shipment_id"],
            name=op.f("fk_restarts_run_id_shipment_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_restarts")),
    )
    op.create_index(
        "ix_restarts_batch_id",
        "restarts",
        ["batch_id"],
        sqlite_where=sa.text("batch_id IS NOT NULL"),
        postgresql_where=sa.text("batch_id IS NOT NULL"),
    )
    op.create_index(
        op.f("ix_restarts_run_id_shipment_id_service_id_number"),
        "restarts",
        ["run_id", "shipment_id", "service_id", "number"],
        unique=True,
    )
    op.create_table(
        "selections",
        sa.Column("run_id", WHOLE, nullable=False),
        sa.Column("shipment_id", WHOLE, nullable=False),
        sa.Column("service_id", WHOLE, nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text()),
        sa.Column("searched_service_id", WHOLE),
        sa.Column("carried", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("complete", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("plan_id", WHOLE),
        sa.Column("restart", WHOLE),
        sa.Column("currency", sa.Text()),
        sa.Column("price_cents", WHOLE),
        sa.Column("lower_bound_cents", WHOLE),
        sa.Column("charges", sa.JSON()),
        sa.Column("volume_mm3", WHOLE),
        sa.Column("gross_g", WHOLE),
        sa.Column("volumetric_g", WHOLE),
        sa.Column("chargeable_g", WHOLE),
        sa.Column("pieces", WHOLE),
        sa.Column("unit_count", WHOLE),
        sa.Column("fitness", sa.Double()),
        sa.Column("is_best", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("price_rank", WHOLE),
        sa.Column("base_price_cents", WHOLE),
        sa.CheckConstraint("(status = 'ok') = (plan_id IS NOT NULL)", name=op.f("ck_selections_plan")),
        sa.CheckConstraint(
            "status IN ('pending', 'ok', 'infeasible', 'ineligible', 'failed')", name=op.f("ck_selections_status")
        ),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_selections_plan_id")),
        sa.ForeignKeyConstraint(
            ["run_id", "shipment_id"],
            ["run_shipments.run_id", "run_shipments.shipment_id"],
            name=op.f("fk_selections_run_id_shipment_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(["service_id"], ["services.id"], name=op.f("fk_selections_service_id")),
        sa.PrimaryKeyConstraint("run_id", "shipment_id", "service_id", name=op.f("pk_selections")),
    )
    op.create_index(
        "ix_selections_best",
        "selections",
        ["run_id", "shipment_id"],
        unique=True,
        sqlite_where=sa.text("is_best"),
        postgresql_where=sa.text("is_best"),
    )
    op.create_index(op.f("ix_selections_plan_id"), "selections", ["plan_id"])
    op.create_index(op.f("ix_selections_service_id"), "selections", ["service_id"])
    op.create_index(
        op.f("ix_selections_shipment_id_service_id_run_id"), "selections", ["shipment_id", "service_id", "run_id"]
    )
    op.create_table(
        "units",
        sa.Column("plan_id", WHOLE, nullable=False),
        sa.Column("number", WHOLE, nullable=False),
        sa.Column("unit_type", sa.Text(), nullable=False),
        sa.Column("length_mm", WHOLE, nullable=False),
        sa.Column("width_mm", WHOLE, nullable=False),
        sa.Column("height_mm", WHOLE, nullable=False),
        sa.Column("billed_height_mm", WHOLE, nullable=False),
        sa.Column("gross_g", WHOLE, nullable=False),
        sa.Column("box_count", WHOLE, nullable=False),
        sa.Column("box_volume_mm3", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["plan_id"], ["plans.id"], name=op.f("fk_units_plan_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("plan_id", "number", name=op.f("pk_units")),
    )
    op.create_table(
        "placements",
        sa.Column("plan_id", WHOLE, nullable=False),
        sa.Column("unit_number", WHOLE, nullable=False),
        sa.Column("step", WHOLE, nullable=False),
        sa.Column("box", sa.Text(), nullable=False),
        sa.Column("x_mm", WHOLE, nullable=False),
        sa.Column("y_mm", WHOLE, nullable=False),
        sa.Column("z_mm", WHOLE, nullable=False),
        sa.Column("dx_mm", WHOLE, nullable=False),
        sa.Column("dy_mm", WHOLE, nullable=False),
        sa.Column("dz_mm", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["plan_id", "unit_number"],
            ["units.plan_id", "units.number"],
            name=op.f("fk_placements_plan_id_unit_number"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("plan_id", "unit_number", "step", name=op.f("pk_placements")),
    )
