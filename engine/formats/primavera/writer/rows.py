"""Which rows of an XER stand for which parts of the project, and how new rows begin."""

from collections import defaultdict
from datetime import date
from itertools import count
from typing import Any

from engine.formats.primavera.writer.cells import Cells
from engine.formats.primavera.writer.document import Document, Row
from engine.model import Project
from engine.model.calendar.working import ELAPSED

ID_FIELDS = {
    "PROJECT": "proj_id",
    "CALENDAR": "clndr_id",
    "SCHEDOPTIONS": "schedoptions_id",
    "PROJWBS": "wbs_id",
    "RSRC": "rsrc_id",
    "RSRCRATE": "rsrc_rate_id",
    "TASK": "task_id",
    "TASKPRED": "task_pred_id",
    "TASKRSRC": "taskrsrc_id",
}
_USUAL_CELLS = {
    "PROJECT": "fy_start_month_num=1 rsrc_self_add_flag=Y allow_complete_flag=Y rsrc_multi_assign_flag=Y "
    "checkout_flag=N project_flag=Y step_complete_flag=N cost_qty_recalc_flag=N batch_sum_flag=Y "
    "name_sep_char=. def_complete_pct_type=CP_Drtn task_code_base=1000 task_code_step=10 priority_num=10 "
    "wbs_max_sum_level=2 strgy_priority_num=500 critical_drtn_hr_cnt=0 def_cost_per_qty=0 "
    "def_duration_type=DT_FixedDUR2 task_code_prefix=A def_qty_type=QT_Hour def_rate_type=COST_PER_QTY "
    "add_act_remain_flag=N act_this_per_link_flag=Y def_task_type=TT_Task act_pct_link_flag=N "
    "critical_path_type=CT_TotFloat task_code_prefix_flag=Y def_rollup_dates_flag=Y "
    "use_project_baseline_flag=Y rem_target_link_flag=Y reset_planned_flag=N allow_neg_act_flag=N "
    "sum_assign_level=SL_Taskrsrc export_flag=Y",
    "CALENDAR": "default_flag=N clndr_type=CA_Base rsrc_private=N month_hr_cnt=172 year_hr_cnt=2000",
    "SCHEDOPTIONS": "sched_outer_depend_type=SD_Both sched_setplantoforecast=N sched_use_expect_end_flag=Y "
    "level_keep_sched_date_flag=Y sched_use_project_end_date_for_float=Y",
    "PROJWBS": "est_wt=1 sum_data_flag=N status_code=WS_Open ev_compute_type=EC_Cmp_pct "
    "ev_etc_compute_type=EE_Rem_hr",
    "RSRC": "def_qty_per_hr=1 cost_qty_type=QT_Hour active_flag=Y auto_compute_act_flag=Y "
    "def_cost_qty_link_flag=Y ot_flag=N rsrc_type=RT_Labor",
    "RSRCRATE": "cost_per_qty=0",
    "TASK": "rev_fdbk_flag=N est_wt=1 lock_plan_flag=N auto_compute_act_flag=N complete_pct_type=CP_Drtn "
    "duration_type=DT_FixedDUR2 status_code=TK_NotStart phys_complete_pct=0 priority_type=PT_Normal "
    "target_drtn_hr_cnt=0 remain_drtn_hr_cnt=0 driving_path_flag=N",
    "TASKPRED": "",
    "TASKRSRC": "cost_qty_link_flag=Y target_lag_drtn_hr_cnt=0 relag_drtn_hr_cnt=0 act_reg_qty=0 "
    "act_ot_qty=0 rollup_dates_flag=Y ts_pend_act_end_flag=N rate_type=COST_PER_QTY rsrc_type=RT_Labor "
    "cost_per_qty_source_type=ST_Rsrc",
}


def empty_document() -> Document:
    header = (
        f"ERMHDR\t19.12\t{date.today()}\tProject\tadmin\tCrewline\tdbxDatabaseNoName\tProject Management\tUSD"
    )
    document = Document(f"{header}\r\n".encode())
    currency = (
        "curr_id=1 decimal_digit_cnt=2 curr_symbol=$ decimal_symbol=. digit_group_symbol=, "
        "pos_curr_fmt_type=#1.1 neg_curr_fmt_type=(#1.1) curr_type=Dollar curr_short_name=USD "
        "group_digit_cnt=3 base_exch_rate=1"
    )
    document.add("CURRTYPE", _cells(currency))
    document.add("OBS", _cells("obs_id=1 parent_obs_id= seq_num=0 obs_name=Enterprise"))
    return document


class Rows:
    """Several rows may stand for one part: calendars that work alike, or repeated links and assignments."""

    def __init__(self, document: Document, project: Project) -> None:
        self.document, self._project = document, project
        self.found: dict[str, dict[Any, list[Row]]] = {name: defaultdict(list) for name in ID_FIELDS}
        self._new_ids: dict[tuple[str, object], str] = {}
        self._next = {name: count(document.highest_id(name, key) + 1) for name, key in ID_FIELDS.items()}

    def id_of(self, table: str, key: object) -> str:
        if rows := self.found[table].get(key):
            return rows[0][ID_FIELDS[table]]
        if (table, key) not in self._new_ids:
            self._new_ids[table, key] = str(next(self._next[table]))
        return self._new_ids[table, key]

    def add(self, table: str, key: object, cells: Cells) -> Row:
        own_id = self.id_of(table, key)
        usual = {ID_FIELDS[table]: own_id} | self._names(table, key, own_id) | _cells(_USUAL_CELLS[table])
        self.found[table][key].append(row := self.document.add(table, usual | cells))
        return row

    def match(self, as_read: Project, project_id: str) -> None:
        """Finds the rows from which `as_read` came."""
        found, rows = self.found, self.document.rows
        for table in ("PROJECT", "SCHEDOPTIONS"):
            found[table][None] = [row for row in rows(table) if row["proj_id"] == project_id]
        tasks = {row["task_id"]: row for row in rows("TASK") if row["proj_id"] == project_id}
        for row in tasks.values():
            found["TASK"][row["task_code"]].append(row)
        for row in rows("TASKPRED"):
            if (before := tasks.get(row["pred_task_id"])) and (after := tasks.get(row["task_id"])):
                found["TASKPRED"][before["task_code"], after["task_code"], row["pred_type"][:5]].append(row)
        assigned = [row for row in rows("TASKRSRC") if row["task_id"] in tasks]
        names = self._match_resources(as_read, {row["rsrc_id"] for row in assigned})
        for row in assigned:
            if name := names.get(row["rsrc_id"]):
                found["TASKRSRC"][tasks[row["task_id"]]["task_code"], name].append(row)
        self._match_breakdown(as_read, project_id)
        self._match_calendars(as_read)

    def _match_resources(self, as_read: Project, assigned: set[str]) -> dict[str, str]:
        unmatched, names = {resource.name for resource in as_read.resources}, {}
        for row in self.document.rows("RSRC"):
            key, name = row["rsrc_id"], row["rsrc_name"]
            longer = f"{name} ({row['rsrc_short_name'] or key})".strip()
            fitting = [
                each for each in (name, longer, f"{longer} ({key})", f"{name} ({key})") if each in unmatched
            ]
            if fitting and key in assigned and row["rsrc_type"] != "RT_Mat":
                names[key] = fitting[0]
                unmatched.remove(fitting[0])
                self.found["RSRC"][fitting[0]].append(row)
        return names

    def _match_breakdown(self, as_read: Project, project_id: str) -> None:
        parts = {row["wbs_id"]: row for row in self.document.rows("PROJWBS") if row["proj_id"] == project_id}
        found = self.found["PROJWBS"]
        found[()] = [row for row in parts.values() if row["proj_node_flag"] == "Y"][:1]
        groups = [(a.id, a.group) for a in as_read.activities] + [
            (e.id, e.group) for e in as_read.levels_of_effort
        ]
        for key, group in groups:
            row = parts.get(self.found["TASK"][key][0]["wbs_id"])
            while row and group and group not in found:
                found[group].append(row)
                row, group = parts.get(row["parent_wbs_id"]), group[:-1]

    def _match_calendars(self, as_read: Project) -> None:
        calendars, found = {row["clndr_id"]: row for row in self.document.rows("CALENDAR")}, self.found
        default = found["PROJECT"][None][0]["clndr_id"]
        uses = [(a.calendar, found["TASK"][a.id][0]["clndr_id"] or default) for a in as_read.activities]
        uses += [
            (r.calendar, row["clndr_id"])
            for r in as_read.resources
            if r.calendar
            for row in found["RSRC"][r.name]
        ]
        uses += [(link.calendar, default) for link in as_read.links if link.calendar]
        for name, key in dict.fromkeys(uses):
            if key in calendars:
                found["CALENDAR"][name].append(calendars[key])

    def _names(self, table: str, key: Any, own_id: str) -> Cells:
        """The cells of a new row that no edit changes."""
        project, code = self._project, (self._project.name or "Project")[:20].strip()
        match table:
            case "PROJECT":
                return {"proj_short_name": code}
            case "CALENDAR":
                name = "24 hours" if key == ELAPSED else key or project.calendar.name or f"{code} calendar"
                return {"clndr_name": name}
            case "PROJWBS":
                owners = [*self.found[table].get((), ()), *self.document.rows("OBS")]
                return {
                    "wbs_short_name": own_id if key else code,
                    "seq_num": own_id,
                    "obs_id": owners[0]["obs_id"] if owners else "",
                    "parent_wbs_id": "",
                }
            case "RSRC":
                currency = next((row["curr_id"] for row in self.document.rows("CURRTYPE")), "")
                short_name = key if len(key) <= 20 else f"{key[:14]}-{own_id[-5:]}"
                return {"rsrc_short_name": short_name, "rsrc_seq_num": own_id, "curr_id": currency}
        return {}


def _cells(text: str) -> Cells:
    return dict(pair.split("=") for pair in text.split())
