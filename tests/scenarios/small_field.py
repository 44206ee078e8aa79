"""A scenario folder and a flights table, small enough to check by eye."""

from dataclasses import replace

# Two parallel runways, one taxiway between them, and five stands. N1 takes small aircraft only,
# and nothing leads to X9.
FILES = {
    "scenario.toml": """\
format = 1
name = "small"
airport = "Smallfield"

[runways]
arrive = ["01"]
depart = ["02"]

[taxi]
straight_mps = 9.5
""",
    "nodes.csv": """\
node,x_m,y_m,holding_point
w0,0,0,
w1,0,3000,
e0,1200.5,0,
e1,1200.5,3000,
south,600,0,yes
a,600,1000,
b,600,1200,
c,600,1400,
d,600,1600,
north,600,3000,yes
pa,540,1000,
pb,540,1200,
pc,540,1400,
pd,540,1600,
px,-500.25,1600,
""",
    "links.csv": """\
link,from,to,length_m,kind,name,two_way,max_wingspan_m,max_speed_mps,shape
1,w0,south,600,taxiway,A,yes,,,
2,south,e0,600.5,taxiway,A,yes,,,
3,w1,north,600,taxiway,B,yes,,,
4,north,e1,600.5,taxiway,B,yes,,,
5,south,a,1000.25,taxiway,Süd,yes,,8.5,610 300; 610.5 600
6,a,b,200,apron,C,yes,,,
7,b,c,200,apron,C,yes,,,
8,c,d,200,apron,C,yes,,,
9,d,north,1400,taxiway,C,yes,,,
10,a,pa,60,stand,,yes,,,
11,b,pb,60,stand,,yes,,,
12,c,pc,60,stand,,yes,,,
13,d,pd,60,stand,,yes,30,,
""",
    "runways.csv": """\
runway,start_x_m,start_y_m,end_x_m,end_y_m,exits,entries,displaced_m,holding_m
01,0,0,0,3000,w1,w0,150.5,75
19,0,3000,0,0,w0,w1,0,75
02,1200.5,0,1200.5,3000,e1,e0,0,75
20,1200.5,3000,1200.5,0,e0,e1,0,75
""",
    "stands.csv": """\
stand,node,max_wingspan_m,sector
B17,pa,,Pier
007,pb,65,Pier
Süd 3,pc,36,Pier
N1,pd,30,
X9,px,,
""",
    "banned_turns.csv": "from,at,to\nw0,south,e0\ne0,south,w0\n",
    "aircraft.csv": "aircraft,wingspan_m,length_m,wake\nZEPP,20.5,75,L\nBIG,64.5,70,H\n",
}

FLIGHTS = """\
flight,kind,time,stand,runway,aircraft,end_time
AB101,arrival,2024-03-25T08:05:00,B17,01,B738,2024-03-25T08:11:00
CD202,departure,2024-03-25T08:05:00,007,02,A320,2024-03-25T08:19:00
EF303,arrival,2024-03-25T13:40:00,Süd 3,01,E190,2024-03-25T13:47:00
AB102,departure,2024-03-25T14:30:00,B17,02,B738,2024-03-25T14:41:00
EF304,departure,2024-03-25T23:55:00,Süd 3,02,E190,2024-03-26T00:07:00
GH405,arrival,2024-03-26T00:00:00,007,01,B77W,2024-03-26T00:09:00
GH406,departure,2024-03-26T06:15:00,007,02,B77W,2024-03-26T06:30:00
"""
HEADER = "flight,kind,time,stand,runway"


def write(path, content, encoding="utf-8"):
    path.unlink(missing_ok=True)  # some file systems flush a file that is overwritten
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def make_folder(folder):
    folder.mkdir(exist_ok=True)
    for name, text in FILES.items():
        write(folder / name, text)
    return folder


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    write(path, text.replace(old, new, 1))


def said(scenario, topic):
    return " ".join(note.text for note in scenario.notes if note.topic == topic)


def without_notes(scenario):
    return replace(scenario, notes=(), skipped=())
