"""Other programs' layouts, and the headers that people write."""

from math import inf

import pytest

from altcore.data.checks import table_from_sheet
from altcore.data.profiles import Profile
from altcore.messages import InputError
from altcore.reading.options import Ambiguous, parse_column_flags
from altcore.reading.reader import read_data

# Two units failed at 10, and three were still running at 20.
TWO_FAILED = [("all", 10, 10, 2), ("all", 20, inf, 3)]
INSPECTED = [("all", 0, 10, 2), ("all", 10, 20, 1), ("all", 20, inf, 3)]


@pytest.mark.parametrize(
    "content",
    [
        "Number in State,State F or S,Time to F or S (hr),Subset ID\n2,F,10,\n3,S,20,\n",
        "Number in State,State F or S,State End Time\n2,F,10\n3,S,20\n",
        "Time,Censor,Frequency\n10,F,2\n20,C,3\n",
        "Time,Censor,Freq\n10,No,2\n20,Yes,3\n",
        "x,c,n\n10,0,2\n20,1,3\n",
        "time,event,count\n10,1,2\n20,0,3\n",
        "duration,failed,qty\n10,1,2\n20,0,3\n",
        "Hours,Censored,Qty\n10,0,2\n20,1,3\n",
        "Cycles to failure,Status (1 = censored),Quantity\n10,0,2\n20,1,3\n",
        "TimeToFailure,Result,Units\n10,Fail,2\n20,Pass,3\n",
        "life_hours,what happened,n\n10,failed,2\n20,survived,3\n",
        "time,mode,No. of samples\n10,F,2\n20,S,3\n",
        "time,count\n10,2\n20+,3\n",
        "time,count\n10,2\n>20,3\n",
        "Start,End,Hours,Status,Qty\n100,110,10,F,2\n100,120,20,S,3\n",
        "x,y,time,status,count\n1,1,10,1,2\n1,2,20,0,3\n",
        "event time,censoring code,number of events\n10,F,2\n20,C,3\n",
        "Zeit;Zensiert;Häufigkeit\n10;FALSCH;2\n20;WAHR;3\n",
        "Temps;État;Nombre\n10;Défaillant;2\n20;Suspendu;3\n",
        "time,status [1: failure; 0: censored],n\n10,1,2\n20,0,3\n",
        "time,Status (0 or 1),n\n10,1,2\n20,0,3\n",
        "time,Event occurred,n\n10,yes,2\n20,no,3\n",
        "Time,Not failed,Qty\n10,no,2\n20,yes,3\n",
        "Time,Uncensored,Qty\n10,TRUE,2\n20,FALSE,3\n",
        "Time to failure,Time to suspension,Qty\n10,,2\n,20,3\n",
    ],
)
def test_failures_and_suspensions(units_in, content):
    assert units_in(content) == TWO_FAILED


@pytest.mark.parametrize(
    "content",
    [
        "Number in State,Last Inspected,State F or S,State End Time\n"
        "2,0,F,10\n1,10,F,20\n3,20,S,20",
        "Number in State,Last Inspected,State F or S,Time to F or S\n2,0,F,10\n1,10,F,20\n3,0,S,20",
        "Start,End,Frequency\n*,10,2\n10,20,1\n20,30,0\n20,*,3\n",
        "Start Time,End Time,Freq\n,10,2\n10,20,1\n20,,3\n",
        "Time1,Time2,Freq\n.,10,2\n10,20,1\n20,.,3\n",
        "left,right,weights\n0,10,2\n10,20,1\n20,Inf,3\n",
        "xl,xr,c,n\n10,10,-1,2\n10,20,2,1\n20,20,1,3\n",
        "Hours Lower,Hours Upper,Count\nNA,10,2\n10,20,1\n20,NA,3\n",
        "Time,,Units\nlower,upper,\n,10,2\n10,20,1\n20,,3\n",
    ],
)
def test_inspections(units_in, content):
    assert units_in(content) == INSPECTED


@pytest.mark.parametrize("end", ["inf", "Infinity", "∞"])
def test_a_single_inspection(units_in, end):
    named = units_in("time_lower,time_upper,count\n0,100,4\n100,,20\n")
    assert units_in(f"Start time,End time,Count\n0,100,4\n100,{end},20\n") == named


@pytest.mark.parametrize(
    "header",
    [
        "x,x_status,y,y_status",
        "X,X Status,Y,Y Status",
        "X time (h),event_x,Y time (h),event_y",
        "time1,status1,time2,status2",
        "x,status,y,status",
    ],
)
def test_pairs(units_in, header):
    assert units_in(f"{header}\n1,1,2,0\n3,0,4,1\n") == [
        ("all", 1, 2, 1, inf, 1),
        ("all", 3, 4, inf, 4, 1),
    ]


@pytest.mark.parametrize("header", ["Censor", "cens", "State", "E", "Flag", "c"])
def test_a_code_under_any_other_header_is_asked_about(units_in, header):
    content = f"Time,{header},Freq\n10,0,2\n20,1,3\n"
    with pytest.raises(Ambiguous, match=f"'{header}'.*--failure-code 0"):
        units_in(content)
    assert units_in(content, failure_code="0") == TWO_FAILED
    assert units_in(content, failure_code="1") == [("all", 10, inf, 2), ("all", 20, 20, 3)]


def test_other_codes(units_in):
    for failed, running in ("21", "AB"):
        content = f"time,status,n\n10,{failed},2\n20,{running},3\n"
        with pytest.raises(Ambiguous, match="--failure-code"):
            units_in(content)
        assert units_in(content, failure_code=failed) == TWO_FAILED
        with pytest.raises(InputError, match="The column holds"):
            units_in(content, failure_code="7")
    with pytest.raises(Ambiguous, match="--failure-code"):
        units_in("time,Censor\n10,0\n20,0\n")
    with pytest.raises(InputError, match=r"Row 4, column 'status': '2' is not a status"):
        units_in("time,status\n10,0\n20,1\n30,2\n")


def test_suspensions_among_the_causes(units_in):
    content = "Hours,Failure mode\n10,Wear\n20,Censored\n"
    assert units_in(content) == [("all", 10, 10, 1, "Wear"), ("all", 20, inf, 1)]


@pytest.mark.parametrize(
    "header", ["Failed,Suspended", "Failures,Suspensions", "Failures,Censored"]
)
def test_tallies_of_failures_and_suspensions(save, header):
    table = table_from_sheet(read_data(save(f"Time,{header}\n10,1,0\n20,1,5\n30,0,2\n")).sheet)
    assert (table.units, table.failures) == (9, 2)


@pytest.mark.parametrize(
    "column",
    ["Side,L,R", "Type,S,L", "Weight,1.5,2", "Number,12,7", "D,5,8", "Notes,ok,", "R,0.1,-1"],
)
def test_columns_that_only_resemble_a_status_or_a_count(units_in, column):
    content = "{},time\n{},10\n{},20\n".format(*column.split(","))
    assert units_in(content) == [("all", 10, 10, 1), ("all", 20, 20, 1)]


def test_a_serial_number_is_no_count(units_in):
    assert [u[3] for u in units_in("Number,time\n1,5\n2,6\n3,7\n4,8\n")] == [1, 1, 1, 1]
    restarted = "Number,time\n" + "1,5\n2,6\n3,7\n" * 2
    assert [u[3] for u in units_in(restarted)] == [1] * 6


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("Temperature (K)", "Temperature", "K"),
        ("Temp", "Temperature", ""),
        ("temp_C", "Temperature", "C"),
        ("TempF", "Temperature", "F"),
        ("Oven temp [deg C]", "Oven temp", "C"),
        ("T/℃", "Temperature", "C"),
        ("Volts", "Voltage", "V"),
        ("Voltage, kV", "Voltage", "kV"),
        ("kV", "", "kV"),
        ("RH %", "Humidity", "%"),
        ("Humidity (%)", "Humidity", "%"),
        ("Field (kV/mm)", "Field", "kV/mm"),
        ("°C", "", "C"),
        ("Frequency (Hz)", "Frequency", "Hz"),
        ("stress", "", ""),
    ],
)
def test_names_and_units_of_stresses(save, header, name, unit):
    sheet = read_data(save(f"{header}\tTime (hrs)\n150\t9\n170\t5\n")).sheet
    assert [(column.name, column.unit) for column in sheet.stress_columns] == [(name, unit)]
    assert sheet.time_unit == "h"


def test_several_stresses(units_in):
    assert units_in("Temp,Volts,Hours\n85,35,9\n45,50,5\n")[0][0] == "85, 35"
    assert units_in("stress2,stress,time\n35,85,9\n50,45,5\n")[0][0] == "85, 35"
    assert units_in("Stress (C),Stress (V),time\n85,35,9\n45,50,5\n")[0][0] == "85, 35"
    assert units_in("Stress 1,Stress 2,time\n85,35,9\n45,50,5\n")[0][0] == "85, 35"
    assert units_in("S/N,T/C,Temp,Bias [V],Hours\n7,1,85,35,9\n8,2,45,50,5\n")[0][0] == "85, 35"
    assert units_in("Temp,RH,Hours\n85,60,9\n45,60,5\n")[0][0] == "85"


@pytest.mark.parametrize(
    "content",
    [
        "150,170\n900,300\n800,400+\n700,\n",
        "150 °C,170 °C\n900,300\n800,>400\n700,\n",
        "Life in hours\nUnit,T=150C,T=170C\n1,900,300\n2,800,400+\n3,700,\n",
        "150 C,170 C\n900,300\n800,400+\n700,*\n",
        "150 C,,170 C,\nHours,State,Hours,State\n900,F,300,F\n800,F,400,S\n700,F,,\n",
        "Unit,150 C,170 C\n1,900,300\n2,800,400+\n3,700,\nAverage,800,350\nWeibull slope,9,5\n",
        "Temp 150,Temp 170\n900,300\n800,400+\n700,\n",
        "Hours at 150C,Status,Hours at 170C,Status\n900,F,300,F\n800,F,400,S\n700,F,,\n",
    ],
)
def test_a_column_of_times_for_each_level(units_in, content):
    cool = [("150", time, time, 1) for time in (900, 800, 700)]
    assert units_in(content) == [*cool, ("170", 300, 300, 1), ("170", 400, inf, 1)]


def test_two_stresses_in_the_header_of_a_level(units_in):
    assert [u[0] for u in units_in("85C/85%RH,110C/60%RH\n9,5\n")] == ["85, 85", "110, 60"]


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        ("Hours,Cycles\n1,50\n2,70\n", "--column time=Hours.* or --column time=Cycles"),
        ("time,time\n1,50\n2,70\n", "--column time=1.* or --column time=2"),
        ("start,stop,event\n5,10,1\n0,20,0\n", "--column time_lower=start"),
        ("time1,time2\n5,3\n1,2\n", "--column x=time1"),
        ("x,y,status\n5,3,1\n1,2,0\n", "--column x_status=status"),
        ("N,time\n1,5\n2,6\n3,7\n4,8\n", "--column count=N.* or --column extra=N"),
        ("time,unit\n5,h\n90,min\n", "--column extra=unit"),
        ("time,Result\n5,kaputt\n9,heil\n", "--failure-code kaputt"),
        ("Hours,Weight\n5,30\n9,1\n", "--column count=Weight"),
        ("Cycles,Remark\n5,\n9,Runout\n", "'Runout'.*--column extra=Remark"),
        ("Hours,Running\n5,1\n9,1\n", "--failure-code"),
        ("Time,Units,Failures\n5,30,2\n9,30,4\n", "--answer readouts=new"),
        ("Duration,Hours until breakdown\n99,5\n99,9\n", "--column time=Duration"),
        ("Hours,R\n5,102\n6,98\n9,101\n", "--column removed=R.* or --column extra=R"),
    ],
)
def test_rival_columns_are_asked_about(units_in, content, flag):
    with pytest.raises(Ambiguous, match=flag):
        units_in(content)


def test_columns_named_by_the_user(units_in):
    content = "Batch,Dauer (h),Hours,Anz.\n0,10,1,2\n1,20+,2,3\n"
    columns = parse_column_flags(["time=dauer", "count=4", "extra=Batch"])
    assert units_in(content, columns=columns) == TWO_FAILED
    assert (
        units_in(
            "10,1,2\n20,0,3\n", columns={"1": "time", "2": "status", "3": "count"}, failure_code="1"
        )
        == TWO_FAILED
    )
    with pytest.raises(InputError, match=r"no column 'Age'.*'Batch'"):
        units_in(content, columns={"Age": "time"})
    for flag in ("time", "tmie=Hours"):
        with pytest.raises(InputError, match="--column"):
            parse_column_flags([flag])


STEPS = Profile("A", (0, 96, 140), (2.25, 2.44, 3))


@pytest.mark.parametrize(
    ("content", "profile"),
    [
        ("profile,start,stress\nA,0,2.25\nA,96,2.44\nA,140,3\n", STEPS),
        ("Segment Start;Segment End;Stress\n0;96;2,25\n96;140;2,44\n140;200;3\n", STEPS),
        ("Segment End,Voltage (V)\n96,2.25\n140,2.44\n200,3\n", STEPS),
        ("Pattern ID,Duration,Volts\nA,96,2.25\nB,5,1\nA,44,2.44\nA,60,3\n", STEPS),
        ("start,stress,rate\n0,1,0.5\n4,3,\n", Profile("A", (0, 4), (1, 3), (0.5, 0))),
        (
            "Duration,Start stress,End stress\n4,1,3\n9,3,3\n",
            Profile("A", (0, 4), (1, 3), (0.5, 0)),
        ),
    ],
)
@pytest.mark.parametrize("data", ["profile,time\nA,12\n", "Voltage,time\nA,12\n"])
def test_tables_of_profiles(save, content, profile, data):
    sheet = read_data(save(data), profiles=save(content, "steps.csv")).sheet
    assert [level.stresses for level in table_from_sheet(sheet).levels] == [(profile,)]


def test_units_that_outlast_their_profile_are_noted(save):
    steps = save("start,end,stress\n0,96,1\n96,140,2\n", "steps.csv")
    for time, noted in ((140, False), (141, True)):
        notes = read_data(save(f"profile,time\nA,{time}\n"), profiles=steps).sheet.notes
        assert any("ends at 140" in note.text for note in notes) == noted


def test_faults_in_profiles(save, units_in):
    data = "profile,time\nA,12\n"
    with pytest.raises(InputError, match="--profiles"):
        units_in(data)
    for content, message in {
        "start,end,stress\n0,96,1\n100,140,2\n": "profiles: Row 3.*ends at 96",
        "profile,start,stress\nA,5,1\n": "Row 2, column 'start'.*profiles.*must start at time 0",
        "profile,start,stress\nB,0,1\n": "Row 2, column 'profile'.*no valid profile 'A'",
    }.items():
        with pytest.raises(InputError, match=message):
            units_in(data, profiles=save(content, "steps.csv"))


def test_a_condition_gives_its_temperature_where_the_model_has_it(units_in):
    content = "Condition,Hours\n5 V / 125 °C,10\n6 V / 150 °C,4\n"
    assert units_in(content)[0][0] == "5, 125"
    assert units_in(content, relationships=("arrhenius", "inverse-power"))[0][0] == "125, 5"


def test_multiplied_times_share_a_decimal_mark(units_in):
    content = "Cycles;Status\n1,653 Mio;F\n0,5 Mio;F\n2 Mio;S\n"
    assert [unit[1] for unit in units_in(content)] == [1_653_000, 500_000, 2_000_000]


@pytest.mark.parametrize("runout", ["10⁶+", "1000000 (gestoppt)"])
def test_runouts_with_a_raised_power_or_an_unknown_word(units_in, runout):
    rows = ["Cycles", "10⁵", *map(str, range(200_000, 900_000, 100_000)), *[runout] * 5]
    units = units_in("\n".join(rows))
    assert units[0][1:3] == (1e5, 1e5)
    assert [unit[1:3] for unit in units[8:]] == [(1e6, inf)] * 5


def test_a_word_after_a_failure_is_no_pass(units_in):
    content = "Unit,24 h,48 h,96 h\n1,good,open,removed\n2,good,good,good\n3,good,good,open\n"
    with pytest.raises(Ambiguous, match="--failure-code open"):
        units_in(content)
    units = units_in(content, failure_code="open")
    assert [unit[1:3] for unit in units] == [(24, 48), (96, inf), (48, 96)]


def test_readouts_under_the_end_of_each_interval(units_in):
    content = "Interval end (h),At risk,Rejected\n100,20,2\n200,18,3\n300,15,0\n"
    assert [unit[1:] for unit in units_in(content)] == [(0, 100, 2), (100, 200, 3), (300, inf, 15)]


@pytest.mark.parametrize(
    ("cells", "levels"),
    [
        (["T85/RH85", "T110/RH60"], ["85, 85", "110, 60"]),
        (["RH60/T110", "T85/RH70"], ["110, 60", "85, 70"]),
        (["T85H70", "T110H60"], ["85, 70", "110, 60"]),
        (["T=85, RH=70%", "T=110, RH=60%"], ["85, 70", "110, 60"]),
        (["T-40_V5.5", "T125_V6"], ["-40, 5.5", "125, 6"]),
        (["T-40", "T125"], ["-40", "125"]),
        (["T10 150C", "T11 170C"], ["150", "170"]),
    ],
)
def test_a_condition_with_symbols_before_its_numbers(units_in, cells, levels):
    content = "Condition;Hours\n" + "".join(f"{cell};{9 - i}\n" for i, cell in enumerate(cells))
    found = units_in(content, relationships=("arrhenius", "humidity"))
    assert [unit[0] for unit in found] == levels


def test_the_symbol_t_gives_a_temperature_but_not_its_unit(save):
    sheet = read_data(save("Condition,Hours\nT85/RH85,9\nT110/RH60,5\n")).sheet
    assert [(c.name, c.unit) for c in sheet.stress_columns] == [
        ("Temperature", ""),
        ("Humidity", "%"),
    ]


def footnoted(mark, note=""):
    times = ["480", "950", "1400", *[f"2010{mark}"] * 2]
    return "\n".join(["Volts,Hours", *(f"5,{time}" for time in times), note])


@pytest.mark.parametrize("mark", ["*", "¹"])
def test_a_footnote_under_a_single_column(units_in, mark):
    found = units_in(f"Hours\n480\n950\n2000{mark}\n2000{mark}\n{mark} did not fail\n")
    assert [unit[2] for unit in found] == [480, 950, float("inf"), float("inf")]


@pytest.mark.parametrize(
    ("mark", "note"),
    [
        (" 1)", "1) did not fail"),
        (" h 1)", "\n1) did not fail"),
        ("²", "² did not fail"),
        ("¹⁾", "1) still running"),
        (" (1)", "(1) did not fail"),
        ("[2]", "[2]: test stopped"),
        (" a)", "a) did not fail"),
    ],
)
def test_a_footnote_explains_its_mark(units_in, mark, note):
    ends = [unit[1:3] for unit in units_in(footnoted(mark, note))]
    assert ends == [(480, 480), (950, 950), (1400, 1400), *[(2010, float("inf"))] * 2]


@pytest.mark.parametrize("note", ["", "1) the door was opened", "2) did not fail"])
def test_a_footnote_mark_that_is_not_explained_is_asked_about(save, note):
    with pytest.raises(Ambiguous, match=r"Does '1\)' on some rows .* 3 of 5 units failed"):
        read_data(save(footnoted(" 1)", note)))
