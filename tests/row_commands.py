"""A short run of each command that solves rows, with flags, failures and notes."""

LINES = [
    "boundaries N2 --p 1e-2:100:log3",
    "compare N2 --T 3000:9000:2000 --p 1 --vary model=rrho",
    "compose Ar --h -1,1,2,300MJ/kg --p 1000 --transport",
    "compose H2 --oxidizer O2 --phi 0.5:1.5:0.5 --T 3000,4000 --p 1 --uncertainty",
    "detonation H2:2,O2:1 --p1 0.1,1 --no-ions",
    "expansion-tube Ar --p1 5kPa --us 1500,2000 --us2 3000",
    "flame H2(L) --oxidizer O2 --phi 1,2 --no-ions",
    "lines Li --T 3000,4000 --p 1 --range 600:700 --length 1cm",
    "nozzle Ar --T0 3000 --p0 100 --area-ratio 10,100",
    "partition Ar O2 --T 3000:5000:1000 --model best,rrho",
    "populations Ar --T 9000,10000 --p 1 --of Ar --max-energy 95000",
    "probe Ar --T 250 --p 20Pa --v 2,3km/s",
    "sensitivity N2 --T 6000,7000 --p 1 --of e-",
    "shock H2:4,O2:2,Ar:94 --p1 0.1 --us 100,900,1400,1700 --no-ions",
    "shots examples/shots.csv --stations 1.6,1.2,0.8,0.4,0.1",
    "tube Ar --driver He --p1 0.1 --mach 2,3",
]


def name_of(line):
    return line.split()[0]
