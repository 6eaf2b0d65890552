import pytest
from PySide6.QtWidgets import QApplication

from altcore.storage.project import load_project, save_project


@pytest.fixture
def page(user, window, answers):
    answers.choices.append("demonstration")
    user.click_tile("A test to plan")
    host = window.view.hosts["demonstration"]
    user.wait(lambda: host.content)
    return host.content


def run(user, page, panel):
    page.tabs.setCurrentWidget(panel)
    user.click(panel.run)
    user.wait(lambda: not panel.running)
    return panel.result


def test_from_the_start_page_to_the_grid_and_back_from_the_file(user, window, page, tmp_path):
    user.click(page.example)
    assert run(user, page, page.plan).units == 73
    user.click(page.sheet)
    document = window.workspace.document
    assert window.view.page == "data"
    assert (document.table().units, document.table().failures) == (73, 0)
    assert page.plan.usable
    window.workspace.run()
    assert 0.99 <= user.result().reliability[0].lower < 0.9901

    request, path = page.request, tmp_path / "plan.altproj"
    save_project(document.project, path)
    document.reset()
    user.wait(lambda: page.request != request)
    assert page.plan.result is None
    document.reset(load_project(path))
    window.view.show_page("demonstration")
    assert page.request == request


def test_a_mechanism_applies_no_constant_and_a_pasted_mission_is_the_requirement(user, page):
    user.click(page.example)
    user.choose(page.model.published["preset"], "Moisture and heat")
    assert "−2.66" in page.conditions.constants.hints.text()
    assert (page.request.test, page.request.model.fixed) == ((), {"shape": 2})

    page.conditions.test.put((85, 85))
    page.conditions.constants.values.rows.put({"activation_energy": 0.8, "humidity_exponent": -3})
    page.phases.phases.put([])
    QApplication.clipboard().setText("8000\t85\t42.5\n100\t85\t85\n")
    page.phases.paste()
    assert run(user, page, page.mission).time_on_test == pytest.approx(8000 / 2**3 + 100)
    user.click(page.plan_for_it)
    assert run(user, page, page.plan).equivalent_time == pytest.approx(1100)

    page.conditions.test.put((95, 85))
    assert page.plan.view.stale
    assert page.mission.view.stale


def test_bad_input_is_named(user, page):
    user.click(page.example)
    page.conditions.constants.values.rows.put({"shape": None})
    assert run(user, page, page.plan) is None
    assert "Shape k" in page.plan.fault.text()
    user.type(page.requirement.requirement.fields["reliability"].widget, "100")
    run(user, page, page.plan)
    assert page.banner.text() == "Reliability (%): it must be below 100."


def test_the_wizard_starts_from_what_wears_the_product_out(user):
    rows = [(t, h, 9e6 / t / h + 37 * i) for t in (85, 110) for h in (60, 85) for i in range(3)]
    lines = ["\t".join(map(str, row)) for row in rows]
    user.paste("\n".join(["Temperature (°C)\tHumidity (%)\tTime (h)", *lines]))
    wizard = user.open_wizard()
    user.choose(wizard.step.wear["preset"], "Moisture and heat")
    for card, use in zip(user.go_on_to("Stresses").cards, ("30", "50"), strict=True):
        user.type(card.use, use)
    known = user.go_on_to("Known values")
    assert known.fields["humidity_exponent"].text() == ""
    user.type(known.fields["humidity_exponent"], "-3")
    assert user.go_on_to("Summary").facts["What wears it out"] == "Moisture and heat (Peck)"
    model = wizard.draft.model
    assert [stress.relationship for stress in model.stresses] == ["arrhenius", "inverse-power"]
    assert (model.preset, model.fixed) == ("peck", {"humidity_exponent": -3})
    wizard.reject()
