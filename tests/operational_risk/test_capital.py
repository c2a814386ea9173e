import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support import array, reason, run_r
from xl_nonlife import udfs
from xl_nonlife.core.operational_risk import oprisk_capital

DANISH = array("danish")[:450]
LINES = ["Retail", "Trading", "Retail"] * 150
YEARS = 30


def capital(u, output="var", lines=LINES, amounts=DANISH, **named):
    return udfs.OPRISK_CAPITAL(lines, amounts, YEARS, u, output, **named)


def test_var_agrees_with_the_recursion_of_actuar():
    script = """
        u <- 5; x <- data; f <- fpot(x, u, control = list(reltol = 1e-14))$estimate
        cdf <- function(q) ifelse(q <= u, ecdf(x)(q), 1 - mean(x > u) * (1 - pgpd(q, u, f[1], f[2])))
        masses <- diff(c(0, cdf((0:9999 + 0.5) * 0.05)))
        total <- suppressWarnings(aggregateDist(
            "recursive", model.freq = "poisson", model.sev = masses, lambda = length(x) / 30,
            x.scale = 0.05, tol = 0.005, maxit = 10000
        ))
        unname(quantile(total, 0.99))
    """
    lines = np.array(LINES)
    expected = [run_r(script, DANISH[lines == line].tolist(), ("actuar", "evd")) for line in ("Retail", "Trading")]
    assert np.ravel(capital(5, level=0.99)) == pytest.approx(expected, rel=1e-3)


def test_an_exponential_line_is_a_mixture_of_gammas():
    model = oprisk_capital(["fraud"] * 10, [1] * 9 + [6], years=2, u=0)
    k, var = np.arange(1, 99), model.var[0]
    weights = stats.poisson.pmf(k, 5)
    assert weights @ stats.gamma.sf(var, k, scale=1.5) == pytest.approx(0.001, rel=0.005)
    assert model.tvar[0] == pytest.approx(weights @ (1.5 * k * stats.gamma.sf(var, k + 1, scale=1.5)) / 0.001, 0.005)


@pytest.mark.parametrize(("method", "tolerance"), [("panjer", 2e-3), ("Simulation", 0.03)])
def test_the_methods_agree(method, tolerance):
    by_fft, by_other = (oprisk_capital(LINES, DANISH, 100, 5, 0.99, name) for name in ("fft", method))
    assert [*by_other.var, *by_other.tvar] == pytest.approx([*by_fft.var, *by_fft.tvar], rel=tolerance)


def test_capital_is_the_sum_of_the_lines_taken_alone():
    lines = np.array(LINES)
    alone = [capital(5, "capital", lines[lines == line], DANISH[lines == line]) for line in ("Retail", "Trading")]
    assert np.ravel(capital(5)).tolist() == alone
    assert capital(5, "capital") == sum(alone)


def test_order_unit_and_container_do_not_matter():
    losses = pd.DataFrame({"line": LINES, "amount": DANISH * 1e6}).sample(frac=1, random_state=1)
    model = oprisk_capital(losses["line"], losses["amount"], YEARS, 5.01e6)
    assert model.capital / 1e6 == pytest.approx(capital(5.01, "capital"), rel=1e-6)


def test_headings_blank_rows_totals_and_spellings_are_read():
    lines = ["Business line", *LINES[:-1], " retail ", None, "Total"]
    amounts = ["Loss", *DANISH.tolist(), None, DANISH.sum().item()]
    assert capital(5, "table", lines, amounts) == capital(5, "table")


@pytest.mark.parametrize(
    "u",
    [
        [[4, 6]],
        ["u", 4, 6],
        [["trading", 6], ["Retail", 4]],
        [["Line", "u"], ["Trading", 6], [None, None], ["Retail", "4"]],
        [["Trading", "Retail"], [6, 4]],
        [["Line", "Trading", "Retail"], ["u", 6, 4]],
    ],
)
def test_thresholds_by_position_or_by_name(u):
    assert capital(u) == [capital(4)[0], capital(6)[1]]


def test_lines_may_be_numbers():
    numbered = [2, 1, 2] * 150
    assert capital([[1, 6], [2, 4]], lines=numbered) == capital([4, 6])
    assert capital(5, "lines", numbered) == [[2], [1]]


def test_an_infinite_tvar_leaves_the_capital():
    amounts = np.where(np.array(LINES) == "Trading", DANISH**3, DANISH)
    header, retail, trading, total, *_ = capital(5, "table", amounts=amounts)
    var, tvar = header.index("var"), header.index("tvar")
    assert (trading[tvar], total[var]) == ("", retail[var] + trading[var])
    assert "'Trading'" in retail[header.index("notes")]
    assert "line 'Trading'" in reason(capital, 5, "tvar", amounts=amounts)


@pytest.mark.parametrize("output", ["table", "capital", "var", "tvar"])
def test_lines_with_too_few_exceedances_are_named(output):
    why = reason(capital, 5, output, [*LINES, "Custody", "Custody", "Agency"], [*DANISH.tolist(), 9, 70, 1])
    assert "lines 'Custody' (2), 'Agency' (0)" in why


@pytest.mark.parametrize(
    ("named", "words"),
    [
        ({"u": [4, 5, 6]}, "3 thresholds for lines 'Retail', 'Trading'"),
        ({"u": [["Retail", 4], ["Tradng", 6]]}, "no threshold for line 'Trading'"),
        ({"u": [["Retail", 4]]}, "no threshold for line 'Trading'"),
        ({"u": [["Retail", 4], ["Trading", 6], ["Agency", 1]]}, "line 'Agency', without any losses"),
        ({"u": [["Retail", 4], ["Trading", 6], ["retail", 1]]}, "two thresholds"),
        ({"u": [["Retail", None], ["Trading", 6]]}, "row 1, column 2 is empty"),
        ({"u": -1}, "u is -1"),
        ({"level": 99.9}, "level is 99.9"),
        ({"method": "normal"}, "use one of fft, panjer, simulation"),
        ({"lines": LINES[1:]}, "differ in length"),
        ({"lines": [*LINES[:9], None, *LINES[10:]]}, "lines, row 10"),
        ({"amounts": [1, -2, *DANISH[2:].tolist()]}, "amounts, row 2"),
        ({"amounts": np.minimum(DANISH, 7)}, "line 'Retail' has 34 amounts tied at 7"),
    ],
)
def test_refusals_say_why(named, words):
    assert words in reason(capital, **{"u": 5, **named})
