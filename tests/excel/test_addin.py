"""The built add-in: what is in it, that VBA accepts it, and what it does when Excel opens it."""

import dataclasses
import json
import re
import shlex
import subprocess
import sys

import pytest
import pyvbaanalysis
from pyopenvba import ExcelFile
from pyopenvba.formula._calc.catalog import is_excel_function
from pyvbaanalysis.lexer.keyword_table import RESERVED_IDENTIFIERS
from xlsxwriter.utility import xl_cell_to_rowcol

from tests.excel.com import xlwings_server
from tests.excel.host import PYTHON, addin_bytes, addin_modules, xlwings_modules
from tests.support import ROOT
from xl_nonlife import NonlifeError, udfs
from xl_nonlife.excel import addin, vba
from xl_nonlife.excel.names import argument_names, category_name
from xl_nonlife.functions import catalogue

PROCEDURE = re.compile(r"^(?:Public |Private )?(?:Function|Sub) (\w+)\(.*?^End (?:Function|Sub)", re.M | re.S)


def test_pyvbaanalysis_finds_nothing(tmp_path):
    (path := tmp_path / addin.FILE_NAME).write_bytes(addin_bytes())
    findings = pyvbaanalysis.analyze_workbook(path)
    assert not findings[vba.MODULE_NAME] + findings["ThisWorkbook"]


@pytest.mark.filterwarnings("ignore:::oletools")
def test_another_reader_finds_our_code_and_none_of_xlwings():
    from oletools.olevba import VBA_Parser

    modules = {name: code for _, _, name, code in VBA_Parser(addin.FILE_NAME, data=addin_bytes()).extract_macros()}
    assert modules[f"{vba.MODULE_NAME}.bas"].startswith(vba.module_text())
    assert set(modules) == {f"{vba.MODULE_NAME}.bas", "ThisWorkbook.cls", "Sheet2.cls"}
    assert not re.search(r"RunPython|Shell|CreateObject|\bKill\b|For Output|\.Run\b", "".join(modules.values()))


def test_the_public_names_are_the_functions_and_three_without_arguments():
    public = re.compile(r"^(?!Private )(?:\w+ )*?(?:Function|Sub|Property \w+) (\w+)(.*)", re.M)
    found = {name: dict(public.findall(re.sub(r"(?m)^ +|\r", "", text))) for name, text in addin_modules().items()}
    others = {name: rest for name, rest in found.pop(vba.MODULE_NAME).items() if name not in catalogue()}
    assert others == {"NonlifeForget": "()", "NonlifeDescribe": "()"}
    assert found == {"ThisWorkbook": {"NewPython": "() As Object"}, "Sheet2": {}}


def test_nothing_in_the_module_that_cells_can_reach_names_a_program_or_loads_a_library():
    text = addin_modules()[vba.MODULE_NAME]
    assert re.findall(r"Declare PtrSafe \w+ (\w+)", text) == ["FindWindowExA", "IsWindowVisible"]
    assert re.findall(r"pythonServer\.(\w+\([^,)]*)", text) == ['CallUDF("xl_nonlife.excel.bridge"', "Bool(True"]


@pytest.mark.parametrize("module", [vba.MODULE_NAME, "ThisWorkbook"])
def test_the_code_is_within_the_limits_of_vba(module):
    text = addin_modules()[module]
    assert text.isascii()
    assert text.count("\n") == text.count("\r\n")
    assert max(map(len, text.splitlines())) <= 1023
    assert not re.search(r"( _\r\n.*){25}", text)
    # The limit is 64 KB of compiled code, which is not much larger than its source.
    assert max(len(found[0]) for found in PROCEDURE.finditer(text)) < 16_000


def test_no_name_collides_with_vba_xlwings_excel_or_a_cell():
    assert not {name.lower() for name in PROCEDURE.findall(vba.module_text())} & {
        name.lower() for name in PROCEDURE.findall(xlwings_modules()["xlwings"])
    }
    assert len(ours := _procedures(vba.MODULE_NAME)) == len({name.lower() for name in ours})
    for name, declared in catalogue().items():
        assert name.lower() not in RESERVED_IDENTIFIERS | {module.lower() for module in addin_modules()}
        assert not is_excel_function(name)
        assert not re.fullmatch(r"R\d*(C\d*)?|C\d*", name)
        assert not re.fullmatch(r"[A-Z]{1,3}\d+", name) or xl_cell_to_rowcol(name)[1] >= 16_384
        arguments = argument_names(declared)
        assert not {each.lower() for each in arguments} & {*RESERVED_IDENTIFIERS, name.lower()}
        # Insert Function loses the names beyond this.
        assert len(",".join(arguments)) < 254


def _procedures(module):
    return PROCEDURE.findall(addin_modules()[module])


@pytest.mark.parametrize("text", ["", 'a "b" c', "ξ − α’s\n", "x" * 700, "é" * 255])
def test_any_text_survives_as_a_literal(excel, text):
    excel.app.add_module(vba.procedure("Function Said()", [f"Said = {vba.literal(text)}"]), name="Literal")
    assert excel.app.run("Said") == text


def test_excel_starts_the_chosen_python_whatever_the_workbook_says(excel):
    excel.app.evaluate("Worksheets.Add(, Worksheets(1)).Name")
    excel.book.sheets_[1].vba_set("Name", "myaddin.conf")
    excel.range("A1", 2).vba_set("Value", "INTERPRETER_WIN")
    excel.range("B1", 2).vba_set("Value", "C:\\other\\python.exe")
    excel.enter("D1", "=NONLIFE_VERSION()")
    (command,) = excel.dll.commands
    assert [word.strip('"') for word in shlex.split(command, posix=False)] == [
        PYTHON,
        "-I",
        "-m",
        "xl_nonlife.excel.server",
        "$(CLSID)",
        "1",
    ]
    assert excel.dll.loaded[0].startswith(PYTHON.removesuffix("pythonw.exe") + "xlwings")


def test_a_path_that_would_break_the_command_line_is_refused():
    with pytest.raises(NonlifeError, match="cannot start"):
        addin.build("C:\\$(x)\\python.exe")


@pytest.mark.parametrize("refuses_hidden", [False, True])
def test_every_function_is_described_on_opening(excel, refuses_hidden):
    excel.refuses_hidden, excel.book.name = refuses_hidden, "Zoë's.xlam"
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert len(excel.described) == len(catalogue())
    for name, declared in catalogue().items():
        described = excel.described[f"'Zoë''s.xlam'!{name}"]
        assert described.summary == declared.summary
        assert f"Non-life: {declared.category}".startswith(described.category)
        assert len(described.category) <= 32
        assert described.arguments == tuple(argument.help for argument in declared.arguments)
    categories = {each.category for each in catalogue().values()}
    assert len({each.category for each in excel.described.values()}) == len(categories)
    assert excel.is_addin
    assert excel.book.saved
    assert not excel.dll.commands


def test_one_refused_description_costs_no_other(excel):
    excel.refuses_to_describe = next(iter(catalogue()))
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert len(excel.described) == len(catalogue()) - 1
    assert excel.is_addin


def test_describing_waits_for_a_workbook_and_happens_once(excel):
    application = excel.app.application
    application._this_workbook, application.active_book = excel.book, None
    excel.app.run("ThisWorkbook.Workbook_Open")
    assert not excel.described
    application.active_book = excel.book
    excel.app.run("ThisWorkbook.host_WorkbookActivate", excel.book)
    assert excel.described
    excel.described.clear()
    excel.app.run("ThisWorkbook.host_WorkbookActivate", excel.book)
    assert not excel.described


def test_the_stamp_of_a_released_add_in_is_read(tmp_path):
    stamp = addin.Stamp(PYTHON, "0.1.0", "0.37.8", "0" * 16)
    with ExcelFile(addin.template()) as book:
        book.set_module("xlwings", f"' Built with {json.dumps(dataclasses.asdict(stamp))}\r\n")
        book.save(path := tmp_path / addin.FILE_NAME)
    assert addin.read_stamp(path) == stamp


def test_xlwings_sees_functions_with_their_help():
    xlwings_server()
    for name, declared in catalogue().items():
        settings = getattr(udfs, name).__xlfunc__
        assert [each["doc"] for each in settings["args"]] == [argument.help for argument in declared.arguments]
        assert [each["name"] for each in settings["args"]] == argument_names(declared)
        assert settings["category"] == category_name(declared)
        assert settings["call_in_wizard"] is not declared.heavy
    assert udfs.PARETO_MLE([1, 2.718281828459045], threshold=1) == pytest.approx(2)


def test_python_users_and_the_command_line_do_not_pay_for_xlwings():
    script = (
        "import sys, xl_nonlife.excel.commands\n"
        "from xl_nonlife import udfs; assert not hasattr(udfs.HILL, '__xlfunc__')\n"
        "assert not {'xlwings', 'pyopenvba'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
