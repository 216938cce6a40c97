"""What `lazyfst.pynini` does beyond Pynini, or must do without a peer to ask."""

import copy
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

import lazyfst
from lazyfst import pynini, pywrapfst
from lazyfst.pynini import accep, cross, union
from lazyfst.pynini.lib import pynutil, rewrite, rule_cascade, stringfile


def outputs(fst):
    return sorted(fst.paths().ostrings())


def test_methods_change_the_machine_and_operators_do_not():
    alias = fst = accep("a")
    kept, twin = fst + "b", copy.deepcopy(fst)
    fst |= "c"
    fst += "d"
    assert (outputs(alias), outputs(kept), outputs(twin)) == (["ad", "cd"], ["ab"], ["a"])
    fst @= cross("ad", "x")
    assert (outputs(alias), outputs(fst)) == (["ad", "cd"], ["x"])


def test_a_long_pile_of_operations_neither_copies_nor_recurses():
    fst = pynini.Fst()
    for number in range(200_000):
        fst |= str(number)
    unused = fst + "x"
    assert fst.copy().optimize().num_states() == 7
    del fst, unused


def test_editing_and_operations_take_turns():
    fst = pynini.Fst()
    fst.set_start(fst.add_state()).add_arc(0, pynini.Arc(97, 98, 1, 1))
    assert not fst.verify()
    with pytest.raises(pynini.FstOpError, match="leads to 1"):
        fst.optimize()
    fst.set_final(fst.add_state())
    before = fst.copy()
    arcs = fst.mutable_arcs(0)
    for arc in arcs:
        arc.olabel = 99
        arcs.set_value(arc)
    assert (("a" @ fst).string(), ("a" @ before).string()) == ("c", "b")


def test_token_types_nest_and_tables_travel():
    table = pynini.SymbolTable()
    for symbol in ("<eps>", "one", "two"):
        table.add_symbol(symbol)
    with pynini.default_token_type(table):
        with pynini.default_token_type("utf8"):
            assert accep("中").num_states() == 2
        fst = cross("one", "two two").set_output_symbols(table)
        assert rewrite.top_rewrite("one", fst) == "two two"
    table.add_symbol("three")
    assert accep("中").num_states() == 4
    assert pynini.invert(fst).input_symbols().num_symbols() == 3
    with pytest.raises(pynini.FstOpError, match="'three'"):
        fst @ accep("").set_input_symbols(table)


def test_the_generated_symbols_are_a_live_view():
    symbols = pynini.generated_symbols()
    (arc,) = accep("[a-new-name]").arcs(0)
    assert symbols.find("a-new-name") == symbols.copy().find("a-new-name") == arc.ilabel >= 0xF0000


def test_errors_carry_witnesses():
    with pytest.raises(lazyfst.NotFunctionalError) as caught:
        pynini.determinize(pynini.string_map([("a", "b"), ("a", "c")]).optimize())
    assert (caught.value.input, sorted(caught.value.outputs)) == (["97"], [["98"], ["99"]])
    assert pickle.loads(pickle.dumps(caught.value)).input == ["97"]
    drifting = ("a" + accep("b", 1).star + "c" | "a" + accep("b", 2).star + "d").rmepsilon()
    with pytest.raises(lazyfst.NotDeterminizableError) as drift:
        pynini.determinize(drifting)
    assert set(drift.value.cycle) == {"98"}
    with pytest.raises(lazyfst.CycleError):
        pynini.shortestpath(accep("a", -1).star)
    with pytest.raises(lazyfst.CycleError):
        accep("", -1).star.rmepsilon()
    with pytest.raises(lazyfst.LimitError):
        accep("abc") ** 10**9


def test_a_bad_row_is_named(tmp_path):
    path = tmp_path / "rows.tsv"
    path.write_text("a\tb\nc\td\theavy\n")
    with pytest.raises(pynini.FstIOError, match=r"rows.tsv, line 2.*heavy"):
        pynini.string_file(path)
    rows = [("#[a]\\", "tab\there")]
    with path.open("w") as file:
        stringfile.writelines(file, rows)
    assert [item[:2] for item in pynini.string_file(path).paths().items()] == rows


def test_pushdown_operations_refuse_by_name():
    with pytest.raises(NotImplementedError, match="pdt_expand"):
        pynini.pdt_expand(accep("a"), pynini.PdtParentheses())


def test_find_tie():
    assert pynini.find_tie(cross("St", "Saint") | cross("St", "Street"), 4) == ("St", ("Saint", "Street"))
    assert pynini.find_tie(cross("St", "Saint") | pynutil.add_weight(cross("St", "Street"), 1), 4) is None


def test_an_archive_loses_no_key_and_is_written_when_dropped(tmp_path):
    archive = pynini.Far(tmp_path / "rules.far", "w")
    archive["second"], archive["first"] = cross("b", "c"), cross("a", "b")
    del archive
    gc.collect()
    cascade = rule_cascade.RuleCascade(tmp_path / "rules.far")
    cascade.set_rules(["first", "second"])
    assert (cascade.top_rewrite("a"), cascade.matches("a", "b")) == ("c", False)
    with pytest.raises(rule_cascade.Error, match="third"):
        cascade.set_rules(["third"])
    with pytest.raises(pynini.FstIOError):
        pynini.Far(tmp_path / "missing" / "rules.far", "w")


def test_the_compiler_reads_what_print_writes():
    compiler, fst = pywrapfst.Compiler(keep_state_numbering=True), cross("ab", accep("c", 0.5)).star
    print(fst, file=compiler)
    assert compiler.compile() == fst
    compiler.write("0 1 2\n")
    with pytest.raises(pywrapfst.FstOpError, match="line 1"):
        compiler.compile()


def test_a_notebook_gets_a_picture_without_graphviz(monkeypatch, tmp_path):
    fst = cross("<", accep("b", 2)).star
    fst.draw(tmp_path / "fst.dot")
    assert (tmp_path / "fst.dot").read_text().startswith("digraph")
    monkeypatch.setenv("PATH", "")
    texts = [node.text for node in ElementTree.fromstring(fst._repr_svg_()).findall("{*}text")]
    assert {"<:b", "ε/2", "1/2"} <= set(texts)
    assert accep("a" * 5000)._repr_svg_() is None


def explosive():
    """Its deterministic form has 2 ** 25 states."""
    letter = union("a", "b")
    return letter.star + "a" + letter**24


@pytest.mark.skipif(os.name != "posix", reason="it signals itself")
def test_long_work_lets_threads_run_and_answers_ctrl_c():
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer is a thread, so the signal comes only if the work has let go of the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    fst, is_finished = explosive(), False
    with pytest.raises(KeyboardInterrupt):
        fst.optimize()
        is_finished = True
        time.sleep(5)
    assert not is_finished
    assert fst == explosive()


SCRIPT = """
import pynini, pywrapfst, lazyfst.pynini.lib.rewrite as original
from pynini.lib import pynutil
from pynini.lib.rewrite import Error
from pynini.examples import plurals
from pynini.export import multi_grm
assert Error is original.Error and pywrapfst.VectorFst is pynini.Fst is original.Fst

def main(exporters):
    sigma = pynini.union(*"abc").star
    exporters["one"]["rule"] = plurals._priority_union(pynini.cross("a", "b"), sigma + pynutil.insert("c"), sigma)

multi_grm.run(main)
"""


def test_a_script_runs_under_the_name_pynini(tmp_path):
    alias = os.environ.get("AS_PYNINI", Path(__file__).parents[1] / "as-pynini")
    path = os.pathsep.join([str(alias), str(Path(lazyfst.__file__).parents[1])])
    command = [sys.executable, "-c", SCRIPT, f"--outputs=one={tmp_path / 'one.far'}"]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, check=True)
    assert lazyfst.Rewriter(tmp_path / "one.far").rewrite_all(["a", "b"]) == ["b", "bc"]
