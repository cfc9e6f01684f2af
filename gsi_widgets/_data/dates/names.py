"""What people call their columns of times, as patterns over folded names."""

DATE_WORDS = r"date|datum|fecha|datetime|timestamp|unix(time)?|yyyymm(dd)?|日期|日付|дата"
DATE = rf"(.*[ _])?({DATE_WORDS})([ _].*)?"
YEAR = r"years?|#?yr|#?yy(yy)?|jahr|année|annee|año|ano|anno|jaar|год"
MONTH = r"month|monat|mois|mes"
WEEK = r"(iso|year)?[ _]?(week|wk)([ _]?(no|number))?|yyyyww|woche|semaine|semana"
DAY = r"day|tag|jour|día|dia"
# These may also name a measurement, so the numbers must look like positions too.
POSITION = (
    rf"(t|x|i|n|#|no\.?|nr\.?|id|index|row|obs|step|time|zeit|period|week|quarter|{MONTH}|{DAY})"
    r"([ _]?[(\[].*|_m?s)?"
)
DAY_OF_YEAR = rf"#?({DAY}|doy|[jy]day|day[ _]?of[ _]?year)"
QUARTER, _CLOCK = "quarter|qtr|q", ("hour|hr|hh", "minute|min|mi|mm")
PERIOD = rf"{MONTH}|{WEEK}|{DAY}|quarter|qtr|quartal|trimestre|period[eo]?|période"
# Any name that speaks of time, such as "Week ending". One that ends in a unit counts that unit.
TIME = rf"(.*[ _-])?({DATE_WORDS}|{YEAR}|{PERIOD}|time|zeit|when)([ _-][^(\[]*)?|t|ts"
# The ways in which columns divide a year.
PARTS = [
    (f"{MONTH}|m|mm|mo|mon", f"{DAY}|d|dd|dy", *_CLOCK),
    (QUARTER,),
    (DAY_OF_YEAR, *_CLOCK),
    (WEEK,),
]
CALENDAR_PART = "|".join(name for way in PARTS for name in way)
# Places along a chromosome or a road.
COORDINATE = r"(chrom|chr|bin|genomic)?[ _]?(start|begin|end|stop|pos|position|bp|chainage)"
