"""Testing a given distribution against claims, and finding the one that fits them best."""

from xl_nonlife.templates.charts import BLUE, GREY, ORANGE, Axis, Chart, ChartData, spilled
from xl_nonlife.templates.datasets import CREDITS
from xl_nonlife.templates.kit import AMOUNT, FACTOR, GENERAL, LABEL, MUTED, WHOLE, Book, Page
from xl_nonlife.templates.panels import (
    LEFT,
    POINTS,
    RIGHT,
    Panel,
    Plot,
    count_of,
    model_page,
    paste_column,
    qq_chart,
)
from xl_nonlife.templates.tables import TINT, fit_decimals

_KS_CLAIMS, _KS_STEPS = 50_000, 200
_PARAMETERS = {
    "exponential": "rate",
    "gamma": "shape,rate",
    "weibull": "shape,scale",
    "lognormal": "mu,sigma",
    "normal": "mu,sigma",
    "pareto": "alpha,threshold",
    "lomax": "alpha,scale",
    "burr": "alpha,gamma,scale",
    "loglogistic": "shape,scale",
    "invgauss": "mean,shape",
}


def goodness(book: Book, data: ChartData) -> None:
    notes = [
        f"Clear the shaded column and paste your claims there: up to {_KS_CLAIMS:,}. Then choose the distribution to "
        "test. It should be fixed in advance: the p-values are too kind to one that was fitted to these claims.",
        CREDITS["lecture_ks"],
    ]
    page = model_page(book, "KS test", "Do the claims follow a given distribution?", notes, 42)
    paste_column(page, "ks_claims", "Claims", "lecture_ks", _KS_CLAIMS, "#,##0.0000")
    fit_decimals(page, [f"B8:B{8 + _KS_CLAIMS}", f"H9:H{8 + _KS_CLAIMS}"], "100*MAX(ks_claims)")
    panel = Panel(page, "D8:K25")
    panel.heading("Hypothesis")
    panel.setting("Family", "ks_family", "weibull", choices=list(_PARAMETERS))
    names = ";".join(",".join(f'"{name}"' for name in f"{f},{p},–,–".split(",")[:4]) for f, p in _PARAMETERS.items())
    for number, value in enumerate((0.5, 1, None), 1):
        panel.setting("", f"ks_parameter_{number}", value)
        page.formula(f"D{8 + number}", f'="Parameter {number}: "&VLOOKUP(ks_family,{{{names}}},{number + 1},FALSE)')
    panel.setting("Significance level", "ks_level", 0.05, "0%")
    panel.distribution("ks_dist", "=DIST(ks_family,ks_parameter_1,ks_parameter_2,ks_parameter_3)")
    for test, title in (
        ("ks", "Kolmogorov–Smirnov test"),
        ("ad", "Anderson–Darling test, which weighs the tails most"),
    ):
        result = f'{test.upper()}_TEST(ks_claims,ks_dist,"{{}}",ks_level)'.format
        panel.heading(title)
        if test == "ks":
            panel.figure("Largest gap", "ks_statistic", f"={result('statistic')}", FACTOR)
            panel.figure("Critical value for many claims", "ks_critical", f"={result('critical')}", FACTOR)
        else:
            panel.figure("Statistic", "ad_statistic", f"={result('statistic')}", FACTOR)
        panel.figure("p-value", f"{test}_p_value", f"={result('p_value')}", FACTOR)
        verdict = f'=IF({result("reject")},"rejected","not rejected")'
        panel.figure("The distribution is", f"{test}_verdict", verdict, GENERAL, key=True)
    _working(page, data)


def _working(page: Page, data: ChartData) -> None:
    page.heading("G7", "The working (the first 34 rows print)")
    page.columns("H:K", 14, "#,##0.0000")
    page.spill("H8", '=KS_TEST(ks_claims,ks_dist,"steps")', ["#,##0.0000"] * 4, 2)
    page.header("G8", ["rank"], first_is_label=False)
    page.formula("G9", "=SEQUENCE(ROWS(H8#)-1)")
    page.rule(f"J9:K{8 + _KS_CLAIMS}", "AND(ISNUMBER(J9),ABS(J9-ks_statistic)<1E-12)", bold=True, bg_color=TINT)

    steps = f"MIN({count_of('ks_claims')},{_KS_STEPS})"
    corners = f"SEQUENCE(2*{steps},1,0)"
    model = f"=DIST_CDF(ks_dist,DIST_QUANTILE(ks_claims,(INT({corners}/2)+0.5)/{steps}))"
    x = data.column("KS: model", model, 2 * _KS_STEPS)
    y = data.column("KS: observed", f"=INT(({corners}+1)/2)/{steps}", 2 * _KS_STEPS)
    axes = (Axis(title, "0%", low=0, high=1) for title in ("Model: probability up to the claim", "Share of the claims"))
    chart = Chart(page, "D27", "Claims against the model", next(axes), next(axes), LEFT)
    chart.line("Claims", x, y, BLUE)
    diagonal = data.column("KS: diagonal", "={0;1}", 2)
    chart.line("Perfect fit", diagonal, diagonal, ORANGE, width=1)
    low = data.column("KS: band from 0", "={0;1}*(1-MIN(1,ks_critical))", 2)
    high = data.column("KS: band to 1", f"={spilled(low)}+MIN(1,ks_critical)", 2)
    chart.line("Critical gap", low, high, GREY, width=1, dashed=True)
    chart.line("", high, low, GREY, width=1, dashed=True)


def ranking(book: Book, data: ChartData) -> None:
    notes = [
        "Clear the shaded column and paste your ground-up claims there: up to 50,000. Lower is better for AIC, BIC, "
        "KS and AD. The best of a poor list is still poor, so look at the charts: points above the line at the right "
        "show a tail heavier than the model's.",
        CREDITS["danish"],
    ]
    page = model_page(book, "Fit", "Which distribution fits the claims best?", notes, 44)
    paste_column(page, "fit_claims", "Claims", "danish")
    panel = Panel(page, "D8:K21")
    panel.heading("Settings")
    panel.setting("Claims were recorded above (may stay empty)", "fit_deductible", None, AMOUNT)
    panel.setting("Claims were capped at (may stay empty)", "fit_limit", None, AMOUNT)
    panel.setting(
        "Family to look at", "fit_choice", "best by AIC", choices=["best by AIC", "best by BIC", *_PARAMETERS]
    )
    compared = 'FIT_COMPARE(fit_claims,"{}",,fit_deductible,fit_limit)'.format
    fitted = 'FIT(fit_claims,fit_family,"{}",,fit_deductible,fit_limit)'.format
    panel.heading("The chosen fit")
    family = '=IF(fit_choice="best by AIC",G9,IF(fit_choice="best by BIC",INDEX(G9#,MATCH(MIN(I9#),I9#,0)),fit_choice))'
    panel.figure("Family", "fit_family", family, GENERAL, key=True)
    panel.figure("Claims", "fit_count", f"={count_of('fit_claims')}", WHOLE)
    panel.figure("Parameters", "fit_parameters", f"=ROWS({fitted('parameters')})", WHOLE)
    panel.figure("Log-likelihood", "fit_loglik", f"={fitted('loglik')}")
    panel.figure("AIC", "fit_aic", "=AIC(fit_loglik,fit_parameters)")
    panel.figure("BIC", "fit_bic", "=BIC(fit_loglik,fit_parameters,fit_count)")
    panel.heading("Its text, for all claims from the ground up")
    panel.distribution("fit_dist", f"={fitted('dist')}")

    page.heading("G7", "Ranked by AIC")
    page.header("G8", ["Family", "AIC", "BIC", "KS", "AD"])
    outputs = {"family": LABEL, "aic": "#,##0.0", "bic": "#,##0.0", "ks": FACTOR, "ad": AMOUNT}
    for letter, (output, style) in zip("GHIJK", outputs.items(), strict=True):
        page.spill(f"{letter}9", f"={compared(output)}", [style], len(_PARAMETERS), header=False)
    page.define("fit_ranking", "H9:H18")
    page.rule("G9:K18", "$G9=fit_family", bold=True, bg_color=TINT)
    table = data.block("Fit: all families", f"={compared('table')}", 8)
    names, aic, reasons = (f"INDEX({table},0,{column})" for column in (1, 3, 8))
    refused = f'=FILTER("Not fitted, "&{names}&": "&{reasons},{aic}="","")'
    # The reasons come last, where there is room for any number of them.
    page.spill("D40", refused, [LABEL], len(_PARAMETERS), header=False)
    page.rule("D40:D49", "TRUE", font_color=MUTED)
    _fit_charts(page, data)


def _fit_charts(page: Page, data: ChartData) -> None:
    above = 'IF(fit_deductible="",fit_dist,DIST_SHIFT(DIST_EXCESS(fit_dist,fit_deductible),fit_deductible))'
    recorded = data.column("Fit: a recorded claim", f"={above}")
    capped = f'IF(fit_limit="",{recorded},DIST_LAYER({recorded},0,fit_limit))'
    plot = Plot(data, "QQ", f"=PLOT_QQ(fit_claims,{capped},{POINTS})", 2)
    qq_chart(page, "D24", plot, "claim", "Claims", LEFT)

    plot = Plot(data, "Log-log", f"=PLOT_LOGLOG(fit_claims,{recorded},{POINTS})", 3)
    chart = Chart(page, "G24", "Log-log plot", Axis("ln(claim)"), Axis("ln(share of the claims above it)"), RIGHT)
    plot.why(page, "D23")
    claims = plot.column(1, "ln claim")
    chart.points("Claims", claims, plot.column(2, "observed"), BLUE, size=3)
    chart.line("Chosen fit", claims, plot.column(3, "model"), ORANGE)
