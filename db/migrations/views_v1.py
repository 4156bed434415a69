"""The SQL of the v1 views. Outside queries and a released migration rest on it, so it is frozen.

What was sent is stored as it was spelt, so the views read it as leniently as the intake did.
"""

_SPACES = (*range(9, 14), *range(28, 33), 0x85, 0xA0, 0x1680, *range(0x2000, 0x200B))
_SPACES += (0x2028, 0x2029, 0x202F, 0x205F, 0x3000)
_MINUS = 0x2212

# jsonb refuses a whole document for one NUL or half a surrogate pair, wherever it stands.
_LENIENT_JSON = r"""
CREATE FUNCTION v1_json(stored text) RETURNS jsonb LANGUAGE plpgsql IMMUTABLE STRICT AS $$
BEGIN
    RETURN regexp_replace(
        replace(stored, '\\', '\u005c'),
        '\\u0000|\\ud[89ab]..(?!\\ud[c-f])|(?<!\\ud[89ab]..)\\ud[c-f]..', '?', 'g'
    )::jsonb;
EXCEPTION WHEN data_exception THEN
    RETURN NULL;
END $$"""
_TRIM = f"""
CREATE FUNCTION v1_trim(words text) RETURNS text LANGUAGE sql IMMUTABLE
AS $$ SELECT nullif(btrim(words, {" || ".join(f"chr({code})" for code in _SPACES)}), '') $$"""
# PostgreSQL refuses a number too small for a double, which Python and SQLite take as 0.
_NUMBER = f"""
CREATE FUNCTION v1_number(words text) RETURNS float8 LANGUAGE sql IMMUTABLE AS $$ SELECT CASE
    WHEN words ~* 'e[^0-9+]0*[1-9][0-9][0-9]+$' THEN 0
    ELSE replace(words, chr({_MINUS}), '-')::float8
END $$"""


class _Sqlite:
    functions: tuple[str, ...] = ()

    def parsed(self, column: str) -> str:
        return f"CASE WHEN json_valid({column}) THEN {column} END"

    def documents(self) -> tuple[str, str, str, str]:
        """The reading as scored, its verdict, its void, and the joins that those need."""
        sent, verdict = self.parsed("r.sent"), self.parsed("r.verdict")
        supplied = f"json_patch({sent}, json_extract({verdict}, '$.from_register'))"
        scored = f"CASE WHEN instr(r.verdict, '\"from_register\":') THEN {supplied} ELSE {sent} END"
        return scored, verdict, self.parsed("v.sent"), ""

    def field(self, document: str, name: str) -> str:
        return f"json_extract({document}, '$.{name}')"

    def is_text(self, document: str, name: str) -> str:
        return f"json_type({document}, '$.{name}') = 'text'"

    def trimmed(self, value: str) -> str:
        return f"nullif(trim({value}, char({', '.join(map(str, _SPACES))})), '')"

    def as_number(self, words: str) -> str:
        return f"CAST(replace({words}, char({_MINUS}), '-') AS REAL)"

    def number(self, document: str, name: str) -> str:
        value = self.field(document, name)
        return (
            f"CAST(CASE WHEN {self.is_text(document, name)} "
            f"THEN {self.as_number(self.trimmed(value))} ELSE {value} END AS REAL)"
        )

    def first_space(self, words: str) -> str:
        return f"instr({words}, ' ')"

    def time(self, column: str) -> str:
        return f"replace({column}, ' ', 'T') || 'Z'"

    def joined(self, document: str, name: str, key: str | None) -> str:
        member = self.field("value", key) if key else "value"
        return f"(SELECT group_concat({member}, '; ') FROM json_each({document}, '$.{name}'))"

    def gauges(self) -> str:
        named = "SELECT gauge FROM reading_gauge WHERE reading_seq = r.seq ORDER BY gauge"
        return f"(SELECT group_concat(gauge, '; ') FROM ({named}))"


class _Postgres:
    functions = (_LENIENT_JSON, _TRIM, _NUMBER)

    def parsed(self, column: str) -> str:
        return f"v1_json({column})"

    def documents(self) -> tuple[str, str, str, str]:
        # OFFSET 0 has each document parsed once a row, and not once a column.
        joins = """LEFT JOIN LATERAL (SELECT v1_json(r.verdict) AS verdict,
            v1_json(r.sent) || CASE WHEN strpos(r.verdict, '"from_register":') > 0
                THEN v1_json(r.verdict) -> 'from_register' ELSE '{}' END AS scored
            OFFSET 0) d ON true"""
        return "d.scored", "d.verdict", self.parsed("v.sent"), joins

    def field(self, document: str, name: str) -> str:
        return f"({document} ->> '{name}')"

    def is_text(self, document: str, name: str) -> str:
        return f"jsonb_typeof({document} -> '{name}') = 'string'"

    def trimmed(self, value: str) -> str:
        return f"v1_trim({value})"

    def as_number(self, words: str) -> str:
        return f"v1_number({words})"

    def number(self, document: str, name: str) -> str:
        return self.as_number(self.trimmed(self.field(document, name)))

    def first_space(self, words: str) -> str:
        return f"strpos({words}, ' ')"

    def time(self, column: str) -> str:
        return column

    def joined(self, document: str, name: str, key: str | None) -> str:
        member = self.field("value", key) if key else "value #>> '{}'"
        members = f"jsonb_array_elements({document} -> '{name}') WITH ORDINALITY AS m(value, n)"
        return f"(SELECT string_agg({member}, '; ' ORDER BY n) FROM {members})"

    def gauges(self) -> str:
        joined = "string_agg(gauge, '; ' ORDER BY gauge COLLATE \"C\")"
        return f"(SELECT {joined} FROM reading_gauge WHERE reading_seq = r.seq)"


_Sql = _Sqlite | _Postgres


def statements(dialect: str) -> list[str]:
    sql: _Sql = _Sqlite() if dialect == "sqlite" else _Postgres()
    return [*sql.functions, _readings(sql), _alarms(sql), _events(sql)]


def _readings(sql: _Sql) -> str:
    scored, verdict, void, joins = sql.documents()

    def word(name: str) -> str:
        return f"lower({sql.trimmed(sql.field(scored, name))})"

    def numbers(names: str) -> dict[str, str]:
        return {name: sql.number(scored, name) for name in names.split()}

    def step_pair(name: str) -> str:
        return f"replace(upper({word(name)}), 'NONE', 'none')"

    angles = sql.field(scored, "flank_errors")
    for mark in '[]",;\t':
        angles = f"replace({angles}, '{mark}', ' ')"
    angles = sql.trimmed(angles)
    cut = sql.first_space(f"{angles} || ' '")
    columns = {
        **_own("r", "seq id"),
        "time": sql.time("r.time"),
        "station": "r.station",
        **_own("f", "part feature"),
        "thread": sql.field(verdict, "thread"),
        "side": word("side"),
        **_own("r", "kind result pitch_diameter lower upper thread_unit"),
        "marginal": _flag(sql, verdict, "marginal"),
        "reason_codes": sql.joined(verdict, "reasons", "code"),
        "reasons": sql.joined(verdict, "reasons", "text"),
        "notes": sql.joined(verdict, "notes", None),
        **_own("r", "serial lot operator machine tool subgroup"),
        "step": _text(sql, scored, "step"),
        "gauge": sql.gauges(),
        "stage": "r.stage",
        "unit": f"coalesce(substr({word('unit')}, 1, 2), r.thread_unit)",
        **numbers("uncertainty value"),
        "element": f"substr({word('element')}, 1, 5)",
        "go_enters": _flag(sql, scored, "go_enters"),
        "nogo_enters": _flag(sql, scored, "nogo_enters"),
        **numbers("nogo_turns over_wires wire force contact_length"),
        "lean_correction": _flag(sql, scored, "lean_correction"),
        **numbers("temperature pitch_error"),
        "flank_error_1": sql.as_number(sql.trimmed(f"substr({angles}, 1, {cut})")),
        "flank_error_2": sql.as_number(sql.trimmed(f"substr({angles}, {cut})")),
        **numbers("l1 l2 l3 l1_engaged l2_engaged l3_engaged l1_basic"),
        "crest": step_pair("crest"),
        "root": step_pair("root"),
        **numbers("crest_flat root_flat taper"),
        "received": sql.time("r.received"),
        **_own("r", "plan_revision version"),
        "void": "v.seq IS NOT NULL",
        "void_time": sql.time("v.time"),
        "void_by": "v.operator",
        "void_reason": f"coalesce({_text(sql, void, 'reason')}, nullif(v.text, ''))",
    }
    source = f"""reading r JOIN feature f ON f.id = r.feature_id
        LEFT JOIN event v ON v.station = r.station AND v.reading = r.id AND NOT EXISTS (
            SELECT 1 FROM event e
            WHERE e.station = v.station AND e.reading = v.reading AND e.seq < v.seq)
        {joins}"""
    return _view("v1_readings", columns, source)


def _alarms(sql: _Sql) -> str:
    columns = {
        **_own("a", "seq kind text"),
        **_own("f", "part feature"),
        **_own("a", "station machine"),
        **{name: sql.time(f"a.{name}") for name in ("time", "raised", "ended")},
        "open": "a.ended IS NULL",
        **_own("a", "quiet withdrawn"),
        "reading": "r.id",
        **_own("r", "serial lot"),
        "acknowledged": sql.time("a.acknowledged"),
        **_own("a", "acknowledged_by cause action"),
    }
    source = """alarm a LEFT JOIN feature f ON f.id = a.feature_id
        LEFT JOIN reading r ON r.seq = a.reading_seq"""
    return _view("v1_alarms", columns, source)


def _events(sql: _Sql) -> str:
    columns = {
        **_own("e", "seq id station kind"),
        **{name: sql.time(f"e.{name}") for name in ("time", "received")},
        "reading": f"coalesce(e.reading, {_text(sql, sql.parsed('e.sent'), 'reading')})",
        **_own("e", "part feature machine operator text"),
    }
    return _view("v1_events", columns, "event e")


def _own(table: str, names: str) -> dict[str, str]:
    return {name: f'{table}."{name}"' for name in names.split()}


def _flag(sql: _Sql, document: str, name: str) -> str:
    word = f"lower({sql.trimmed(sql.field(document, name))})"
    return f"{word} IN ('true', 'yes', 'y', '1', '1.0')"


def _text(sql: _Sql, document: str, name: str) -> str:
    """A spreadsheet hands over 123 as 123.0."""
    words = sql.trimmed(sql.field(document, name))
    whole = f"NOT {sql.is_text(document, name)} AND {words} LIKE '%.0'"
    return f"CASE WHEN {whole} THEN substr({words}, 1, length({words}) - 2) ELSE {words} END"


def _view(name: str, columns: dict[str, str], source: str) -> str:
    listed = ",\n    ".join(f'{value} AS "{column}"' for column, value in columns.items())
    return f"CREATE VIEW {name} AS SELECT\n    {listed}\nFROM {source}"
