"""What a reader does and sees. Each check goes on from where the last one stopped."""

import math

from selenium.webdriver.common.by import By

from .browser import Browser
from .scene import BAD_VALUE, FEATURE, GROUP, LEVEL, MISSPELT, MODELS, SLOPE, STORES, TARGET, sales
from .service import Service

SHOWN_FEATURE = FEATURE.replace(" ", "")


def coefficients(browser: Browser, column: int = 1) -> dict[str, float]:
    """A column of the table, by feature. Spaces in a name are not compared."""
    rows = browser.rows("#coefficients")
    return {row[0].replace(" ", ""): float(row[column].replace(",", "")) for row in rows}


def assert_table_shows(browser: Browser, fit: dict, index: int) -> None:
    point = fit["path"][index]
    wanted = {name.replace(" ", ""): point["coefficients"].get(name, 0) for name in fit["features"]}
    wanted["intercept"] = point["intercept"]
    shown = coefficients(browser)
    assert shown.keys() == wanted.keys(), shown
    for name, value in wanted.items():
        assert math.isclose(shown[name], value, rel_tol=5e-4), (name, shown[name], value)


def price_colour(browser: Browser) -> str:
    """Price has the largest effect, and so the table's first dot."""
    return browser.find("#coefficients .dot").get_attribute("class").split()[1]


def what_if(browser: Browser, method: str) -> None:
    browser.choose("#what-if [name=method]", method)
    browser.find("#what-if [name=refit]").click()
    browser.expect(lambda: browser.find("#what-if [name=refit]").is_enabled())
    assert "Showing a what-if" in browser.text("#what-if"), browser.text("#what-if")
    assert browser.text("#path .note").startswith(method)


def models_are_listed_and_searched(browser: Browser, _: Service) -> None:
    browser.open("")
    browser.expect_text("#status", "Live")
    names = ["demand", "misspelt", "quiet", "refunds", "sellouts", "shelves", "stores"]
    assert sorted(browser.texts("#models h2")) == names
    assert FEATURE in browser.text("#models a[href$=demand]")
    browser.type("#models [name=search]", "no such thing")
    browser.expect_text("#models", "No model matches")
    browser.type("#models [name=search]", "DEM")
    browser.expect(lambda: browser.texts("#models h2"), ["demand"])


def an_empty_model_fills_as_events_come(browser: Browser, service: Service) -> None:
    browser.find("#models a.card").click()
    browser.expect_text("#absence", "No fit yet")
    browser.expect_text("#rejections", "No rejected events")
    browser.screenshot("empty")
    for batch in range(1, 4):
        service.send("sales", sales(600, seed=batch))
        browser.expect(lambda: browser.figures().get("Rows"), f"{600 * batch:,}")
        if batch == 1:
            browser.type("#what-if [name=alpha]", "0.25")
    assert not browser.text("#absence")
    browser.expect(lambda: browser.figures()["Lag"], "0")
    alpha = browser.find("#what-if [name=alpha]")
    assert alpha.get_property("value") == "0.25", "an update lost what was typed"
    assert alpha == browser.driver.switch_to.active_element, "an update took the focus"


def the_page_shows_the_published_fit(browser: Browser, service: Service) -> None:
    fit = service.get("/api/models/demand/path")
    assert_table_shows(browser, fit, fit["selected"])
    assert abs(coefficients(browser)[SHOWN_FEATURE] - SLOPE) < 0.3
    assert f"shelf={LEVEL}" in browser.text("#coefficients")
    selected = fit["path"][fit["selected"]]["lambda"]
    assert math.isclose(float(browser.figures()["Selected λ"]), selected, rel_tol=5e-3)
    assert browser.text("#selection h2") == "Cross-validation error"
    browser.expect_line("#path", price_colour(browser))
    browser.expect_line("#selection", "accent")
    browser.expect_line("#history", price_colour(browser))
    browser.expect_line("#forward", "accent")


def any_point_of_the_path_can_be_read(browser: Browser, service: Service) -> None:
    fit = service.get("/api/models/demand/path")
    browser.point_at("#path .u-over", 0.997).click().perform()
    browser.expect_text("#path .tip", f"shelf={LEVEL}")
    assert_table_shows(browser, fit, len(fit["path"]) - 1)
    browser.screenshot("point")
    browser.find("#coefficients [name=selected]").click()
    assert_table_shows(browser, fit, fit["selected"])


def rejections_come_with_their_causes(browser: Browser, service: Service) -> None:
    service.send("sales", [{**sales(1, seed=9)[0], "traffic": BAD_VALUE}])
    browser.expect_text("#rejections", f"'traffic' is '{BAD_VALUE}'")
    browser.expect(lambda: browser.figures()["Rejected, 24 h"], "1")
    browser.expect_text("#events", f"'traffic' is '{BAD_VALUE}'")
    browser.screenshot("model")


def a_what_if_is_shown_and_not_published(browser: Browser, service: Service) -> None:
    before = service.get("/api/models/demand/path")
    published, colour = coefficients(browser), price_colour(browser)
    browser.type("#what-if [name=search]", "price")
    browser.find("#what-if [name=exclude]").click()
    what_if(browser, "cd")
    assert coefficients(browser)[SHOWN_FEATURE] == 0
    assert coefficients(browser, column=2) == published
    browser.screenshot("what-if")

    # lambda_max is inverse to alpha, which is 0.25 in the form and 0.9 in the model.
    browser.find("#what-if [name=exclude]").click()
    what_if(browser, "admm")
    browser.point_at("#path .u-over", 0.003).click().perform()
    first = float(browser.text("#coefficients > .note").split()[1])
    assert math.isclose(first, 3.6 * before["path"][0]["lambda"], rel_tol=5e-3), first

    what_if(browser, "lars")
    browser.expect_line("#path", colour)
    browser.screenshot("lars")
    what_if(browser, "ols")
    assert "A single point" in browser.text("#path")
    assert abs(coefficients(browser)[SHOWN_FEATURE] - SLOPE) < 0.1
    browser.screenshot("ols")

    browser.find("#what-if [name=published]").click()
    assert coefficients(browser) == published
    assert service.get("/api/models/demand/path") == before


def it_suits_the_dark_and_a_phone(browser: Browser, _: Service) -> None:
    light = browser.find("body").value_of_css_property("background-color")
    browser.emulate(1440, "dark")
    browser.expect_line("#path", price_colour(browser))
    assert browser.find("body").value_of_css_property("background-color") != light
    browser.screenshot("dark")
    browser.emulate(360, "light", height=2800)
    browser.expect(lambda: browser.run("return document.documentElement.scrollWidth") <= 360)
    browser.expect_line("#path", price_colour(browser))
    browser.screenshot("phone")
    browser.emulate(1440, "light")


def groups_are_paged_sorted_and_searched(browser: Browser, service: Service) -> None:
    browser.open("#/models/stores")
    browser.expect_text("#groups", f"1–25 of {2 * len(STORES)}")
    browser.screenshot("groups")
    seen = browser.rows("#groups")
    for shown in ["26–50", "51–60"]:
        browser.find("#groups [name=next]").click()
        browser.expect_text("#groups", shown)
        seen += browser.rows("#groups")
    wanted = [[store, target] for store in STORES for target in ["units", TARGET]]
    assert sorted(row[:2] for row in seen) == sorted(wanted)
    assert not browser.find("#groups [name=next]").is_enabled()

    service.send("sales", sales(40, seed=4, store="store-17"))
    browser.choose("#groups [name=sort]", "rows")
    browser.expect(lambda: browser.rows("#groups")[0][0:3:2], ["store-17", "100"])

    browser.type("#groups [name=search]", "nowhere")
    browser.expect_text("#groups", "No group matches")
    browser.type("#groups [name=search]", "a&b=c/d?#%20+")
    browser.expect(lambda: [row[0] for row in browser.rows("#groups")], [GROUP, GROUP])


def a_group_has_an_address(browser: Browser, _: Service) -> None:
    browser.find("#groups tbody a").click()
    browser.expect_text("h1", GROUP)
    browser.driver.find_element(By.LINK_TEXT, f"target {TARGET}").click()
    browser.driver.refresh()
    browser.expect(lambda: browser.figures().get("Rows"), "60")
    assert GROUP in browser.driver.title
    assert abs(coefficients(browser)["traffic"] + 5) < 0.1
    what_if(browser, "ols")
    assert abs(coefficients(browser)["traffic"] + 5) < 0.1


def a_logistic_model_has_its_own_methods(browser: Browser, _: Service) -> None:
    browser.open("#/models/sellouts")
    browser.expect_text("#selection h2", "BIC")
    options = browser.find("#what-if [name=method]").text.split()
    assert options == ["cd", "admm", "newton", "bfgs"], options
    what_if(browser, "newton")
    assert coefficients(browser)["traffic"] > 0


def each_class_has_a_tab(browser: Browser, service: Service) -> None:
    browser.open("#/models/shelves")
    tabs = [f"class {level}" for level in (LEVEL, "middle", "top")]
    browser.expect(lambda: browser.texts(".heading a.tag"), tabs)
    browser.expect(lambda: browser.figures().get("Rows"), "1,840")
    assert coefficients(browser)["units"] > 0
    browser.screenshot("classes")
    browser.driver.find_element(By.LINK_TEXT, "class top").click()
    browser.expect(lambda: coefficients(browser).get("units", 0) < 0)
    answer = service.post("/api/models/shelves/predict", {"units": 19, "traffic": 0, FEATURE: 5})
    assert answer["likeliest_class"] == LEVEL, answer
    assert math.isclose(sum(each["value"] for each in answer["predictions"]), 1), answer


def dropped_events_show_without_a_fit(browser: Browser, _: Service) -> None:
    browser.open("#/models/misspelt")
    browser.expect_text("#absence", "No usable event")
    browser.expect_text("#event-warnings", f"the field '{MISSPELT}'; the nearest is '{FEATURE}'")
    browser.expect_text("#events", f"'{MISSPELT}' is missing")
    browser.expect(lambda: browser.figures("#events")["Skipped"], "1,841")
    browser.screenshot("skipped")
    browser.assert_clean()
    browser.open("#/models/refunds")
    browser.expect_text("#absence", "Every event is filtered")
    browser.expect(lambda: browser.figures("#events")["Filtered"], "1,841")
    assert not browser.text("#event-warnings")


def wrong_addresses_are_explained(browser: Browser, _: Service) -> None:
    browser.open("#/models/%3Cb%20class=injected%3E")
    browser.expect_text("#absence", "shop has no model named <b class=injected>")
    browser.assert_clean()
    browser.open("#/models/stores?group.store=closed")
    browser.expect_text("#absence", "No such fit")
    browser.open("#/")
    browser.expect_text("#models", "30 groups by store")
    browser.screenshot("models")
    browser.assert_only_refused("status of 404")


def verdict(browser: Browser, model: str) -> str:
    return browser.text(f"#models a[href$={model}] .verdict")


def history_marks(browser: Browser) -> str:
    return browser.run("return document.querySelector('#history .uplot')?.ariaLabel ?? ''")


def bad_prices_show_at_a_glance(browser: Browser, service: Service) -> None:
    browser.expect(lambda: verdict(browser, "demand"), "Live")
    assert verdict(browser, "misspelt") == "No usable event"
    assert float(browser.figures("#models a[href$=demand]")["Explained"].rstrip("%")) > 90
    service.send("sales", [{**sale, FEATURE: 100 * sale[FEATURE]} for sale in sales(10, seed=5)])
    browser.expect(lambda: verdict(browser, "demand"), "Pinned")
    browser.expect_text("#models a[href$=demand]", "the guard has pinned this fit")
    service.post("/api/models/stores/pin", {"group": {"store": GROUP}})
    browser.expect(lambda: verdict(browser, "stores"), f"Pinned: 2 of {2 * len(STORES)}")
    browser.screenshot("pinned-list")
    assert_suits_a_phone(browser, "pinned-list")

    browser.open("#/models/stores")
    browser.expect_text("#pins", f"store = {GROUP} · {TARGET}")
    browser.expect(lambda: [row[0] for row in browser.rows("#groups") if row[-1] == "pinned"], [GROUP] * 2)
    browser.open("#/models/demand")
    browser.expect_text("#pins", "the guard")
    browser.expect_text("main", f"far outside the past range of '{FEATURE}'")
    browser.expect_text("#span", "window of 30d in steps of 1d")
    assert browser.text("#span").startswith("Rows from ")
    assert abs(coefficients(browser)[SHOWN_FEATURE] - SLOPE) < 0.3
    browser.expect(lambda: "; pinned at " in history_marks(browser))
    browser.screenshot("pinned")
    assert_suits_a_phone(browser, "pinned")


def assert_suits_a_phone(browser: Browser, name: str) -> None:
    browser.emulate(360, "light", height=2800)
    browser.expect(lambda: browser.run("return document.documentElement.scrollWidth") <= 360)
    browser.screenshot(f"{name}-phone")
    browser.emulate(1440, "light")


def a_rebuild_is_marked_and_a_pruned_model_goes(browser: Browser, service: Service) -> None:
    demand, *others = (model for model in MODELS["models"] if model["name"] != "refunds")
    service.apply({**MODELS, "models": [{**demand, "where": f"`{FEATURE}` < 50"}, *others]})
    service.post("/api/models/demand/unpin", {})
    browser.expect(lambda: browser.text("#pins"), "")
    browser.expect_text(".formula", "where")
    browser.expect(lambda: history_marks(browser).endswith("; rebuilt"))
    assert browser.text(".verdict") == "Live"
    assert abs(coefficients(browser)[SHOWN_FEATURE] - SLOPE) < 0.3
    browser.screenshot("rebuilt")
    browser.open("#/")
    names = ["demand", "stores", "sellouts", "shelves", "quiet", "misspelt"]
    browser.expect(lambda: browser.texts("#models h2"), names)


def the_last_fit_stays_when_the_service_goes(browser: Browser, service: Service) -> None:
    browser.open("#/models/demand")
    browser.expect(lambda: browser.figures().get("Rows"), "1,840")
    service.kill()
    browser.expect_text("#status", "Offline")
    assert "does not answer" in browser.text("#trouble")
    assert SHOWN_FEATURE in coefficients(browser)
    browser.find("#what-if [name=refit]").click()
    browser.expect_text("#what-if", "does not answer")
    browser.screenshot("offline")
    browser.driver.get("about:blank")
    browser.assert_only_refused("net::ERR_")


IN_ORDER = [
    models_are_listed_and_searched,
    an_empty_model_fills_as_events_come,
    the_page_shows_the_published_fit,
    any_point_of_the_path_can_be_read,
    rejections_come_with_their_causes,
    a_what_if_is_shown_and_not_published,
    it_suits_the_dark_and_a_phone,
    groups_are_paged_sorted_and_searched,
    a_group_has_an_address,
    a_logistic_model_has_its_own_methods,
    each_class_has_a_tab,
    dropped_events_show_without_a_fit,
    wrong_addresses_are_explained,
    bad_prices_show_at_a_glance,
    a_rebuild_is_marked_and_a_pruned_model_goes,
    the_last_fit_stays_when_the_service_goes,
]
