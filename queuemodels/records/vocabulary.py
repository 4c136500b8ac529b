"""The words that headers and flags use, in the languages that records commonly come in.

Patterns match a header as ``spelt`` gives it: lower-case words without accents.
"""

import re
from functools import lru_cache

from queuemodels.quantities.time_units import SECONDS_IN, UNIT_WORDS
from queuemodels.scenario.day import WEEKDAYS
from queuemodels.tables.names import fold, unaccented


def _set(words: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in words.split())


def _pattern(whole: str, parts: str = "") -> str:
    """Any of some whole words, or of some parts of words. "_" stands for a space."""
    return "|".join([rf"\b(?:{'|'.join(whole.split())})\b", *parts.split()]).replace("_", " ")


YES = _set("1 true t yes y ja j wahr oui vrai si sim verdadero vero waar tak да")
NO = _set("0 false no n nein falsch non faux falso nao nee onwaar nie нет")
FAILED = _set(
    "f failed failure fail fails broken dead died event observed exact uncensored not_censored "
    "fault faulty defect defective ausgefallen ausfall defekt defaillant defaillance panne "
    "en_panne fallo falla fallado averia averiado falha falhou guasto kapot отказ 故障"
)
RUNNING = _set(
    "c s censored censor right_censored right-censored suspended suspension susp running "
    "still_running working alive survived survivor surviving ok in_service in-service active "
    "operating operational unfailed not_failed no_failure runout run-out zensiert lauft "
    "in_betrieb intakt censure en_service en_marche censurado en_servicio funcionando suspendido "
    "suspenso censurato in_servizio in_bedrijf работает"
)

# These have a meaning in a column of flags, but do not by themselves show that it is one.
UNPLANNED = _set("corrective cm breakdown unplanned unscheduled emergency repair storung")
PLANNED = _set(
    "planned planned_replacement preventive preventive_replacement preventative pm scheduled "
    "overhaul end end_of_observation end_of_study retired geplant preventif preventivo"
)
IN_ORDER = RUNNING - _set("c s censored censor right_censored right-censored suspended suspension")
TERSE_SURVIVOR = NO | (RUNNING - IN_ORDER) | {""}
RENEWED = _pattern("pm planned scheduled geplant", "prevent replac overhaul renew")
CLOSED = _set("closed x geschlossen ferme fermé cerrado")

_WEEKDAY_WORDS = {
    word: day
    for day, others in enumerate(
        (
            "mon mo montag lundi lun lunes lunedi segunda maandag",
            "tue tues tu di dienstag mardi mar martes martedi terca dinsdag",
            "wed weds we mi mittwoch mercredi mer miercoles mie mercoledi quarta woensdag",
            "thu thur thurs th do donnerstag jeudi jeu jueves jue giovedi gio quinta donderdag",
            "fri fr freitag vendredi ven viernes vie venerdi sexta vrijdag",
            "sat sa samstag samedi sam sabado sab sabato zaterdag",
            "sun su so sonntag dimanche dim domingo dom domenica zondag",
        )
    )
    for word in (WEEKDAYS[day].lower(), WEEKDAYS[day].lower() + "s", *others.split())
}

# As headers, these name a point in time or something else, not a length.
_NO_LENGTHS = {*SECONDS_IN, *_set("tag jour stunde heure hora woche monat mois jahr mo annum")}
_UNITS = " ".join(word for word in UNIT_WORDS if len(word) > 1 and word not in _NO_LENGTHS)

SERVICE = _pattern(
    "ser svc aht att talk talking handle handling processing dmt dmc tmo conversation",
    "servi[cz] servico bearbeit bedien gesprach traitement atencion atendimento",
)
HANDLING = _pattern("aht handle handling dmt tmo", "^bearbeit")  # the whole of a job
TALK = _pattern("talk talking att dmc conversation conversacion", "gesprach talktime sprechzeit")
FURTHER_PART = _pattern(
    "hold held acw wrapup",
    "^wrap _wrap holdtime after_?call post_?call after_contact follow_?up nachbearbeit nacharbeit "
    "halte post_appel post_llamada",
)
REPAIR = _pattern("ttr mttr fix outage down", "repair repara downtime stillstand ausfalldauer")
BETWEEN_FAILURES = _pattern(
    "tbf mtbf uptime",
    "(?:between|since)_(?:the_)?(?:last_|prev[a-z]*_)?(?:fail|break|fault|repair) "
    "inter_?fail entre_(?:fall|falh|panne|averia) zwischen_(?:ausfall|storung)",
)
FAILURE = _pattern(
    "broke broken down",
    "fail breakdown fault malfunc outage ausfall storung panne defaill "
    "fall[oa] falha averia guasto storing",
)
ASSET = _pattern(
    "asset equipment equip eq unit system sys device vehicle truck bus pump engine motor turbine "
    "compressor press robot aircraft tail loco locomotive tag serial anlage equipo engin",
    "machine maschine maquina macchina fahrzeug gerat vehicul equipement equipamento",
)
QUEUE = _pattern(
    "queue skill skills split team channel department dept campaign language lob workgroup site "
    "file cola fila",
    "skill queue_?(?:name|id) warteschlange kanal line_of_business",
)
TOTAL = _pattern("total tot sum summe", "gesamt")
MEAN = _pattern("avg average mean aht att", "durchschn moyen medi[oa] promedio")
OFFERED = _pattern("offered incoming received inbound presented nco", "angebot eingeh recu recib")
AGE = _pattern("age alter edad idade eta")
DURATION = _pattern(
    f"{_UNITS} age ages alter edad idade eta life lives vie vida ttf ttr tbf mttr mtbf cycles? "
    "km miles months length elapsed took tat los laufzeit standzeit repair",
    "durat dauer duree duracion duracao durata duur lifetime lifespan uptime downtime runtime "
    "mileage odometer zyklen time_to time_between длительн наработ",
)
LIFE = _pattern("age ages alter edad idade eta km miles years months", "mileage odometer")
IN_USE = r"\w in (?:service|use|operation)$"  # "hours in service", not "date in service"
STATE_END = r"^state end time"  # an age, in the layout of some reliability programs
TIME = _pattern("t times? zeit temps tiempo tempo tijd czas время", "time$ zeit$ 時間 时间")
WAIT = _pattern("q queued? queueing queuing asa attente espera attesa", "wait warte wacht")
ARRIVAL = _pattern(
    "entry entered logged offered submitted reported requested raised eingang",
    "arriv creat receiv opened open_(?:time|date|at) ankunft erstellt eroffn llegada chegada "
    "aankomst ouvert apertura abertura",
)
CLOCK = _pattern("at when clock uhrzeit zeitpunkt hora heure ora", "stamp datetime date_time")
DATE = _pattern("date datum day tag jour fecha dia data дата", "date$ datum$")
HOUR = _pattern("hour hr hod stunde heure hora ora uur godzina час")
PERIOD = _pattern("period interval slot bucket minute day week month periode periodo tag woche")
GAP = _pattern(
    "gaps? iat headways? tba spacing",
    "inter_?arriv between_(?:arriv|call|order|customer|job|request|ticket|visit) "
    "since_(?:the_)?(?:last|prev) abstand zwischenankunft entre_(?:llegada|chegada|arriv|appel) "
    "tussenaankomst",
)
START = _pattern(
    "from von desde on_?line in_service date_in time_in fitted mounted deployed answered",
    "start begin install instala commission debut inicio inizio anfang einbau inbetrieb "
    "mise_en_service",
)
END = _pattern(
    "end ended ende fin fine fim eind einde to bis hasta out done left",
    "end(?:time|date|zeit) finish exit stop complet resolv clos[eu] depart fail remov retire "
    "replac scrap decommission ausfall ausbau panne defaill fall[oa] falha guasto salida",
)
LOWER = _pattern(
    "l lo low lb left t1",
    "lower unter inferi last_(?:insp|ok|good|seen|check|work|pass) prev[a-z]*_(?:insp|check) "
    "(?:insp|interval)[a-z]*_(?:start|from) letzte",
)
UPPER = _pattern(
    "r u hi high ub right t2",
    "upper ober superi found detect first_(?:bad|fail) state_end "
    "(?:insp|interval)[a-z]*_(?:end|to)",
)
ENTRY = _pattern("entry entered enter", "first_seen trunc eintritt entree entrada")
EVENT = _pattern(
    "state etat estado stato zustand delta dead died death broken",
    "event status statut fail ereignis ausfall ausgefallen defekt defaill panne fall[oa] falha",
)
CAUSE = _pattern("mode cause causa reason grund", "fault fail defect ursache ausfall fehler panne")
# Headers and values that may tell failures from survivors, but are not sure to.
OUTCOME = _pattern("condition disposition", "result outcome remov replac ergebnis befund")
OUTCOME_VALUE = _pattern(
    "ok good bad pass passed pm cm worn fine intact",
    "broke break crack schedul plan+ed prevent correct fail surviv",
)
REVERSED = _pattern(
    "in_service active working ok", "censor censur suspen running alive surviv zensiert"
)
WITHDRAWN = "censor|censur|suspen|zensiert|withdraw"
SURVIVORS = _pattern("ok current", f"{WITHDRAWN} running alive surviv unfail not_fail so_far")
MAYBE_REVERSED = _pattern("c cens cen cnsr s susp")
UNITS_COUNT = _pattern(
    "n qty quantity quantities counts? freq frequency units weights? pieces pcs anzahl menge stuck "
    "stuckzahl haufigkeit nombre effectif quantite cantidad frecuencia quantidade quantita aantal "
    "antal ilosc liczba количество",
    "^number$ ^num$ ^failures$ (?:number|num|no|nb)_(?:of|in|fail|unit) how_many count$ ^#_ "
    "数量 台数",
)
# With these, a header still says only "how many": "number of units failed", not "retry count".
COUNT_FILLERS = _pattern(
    "number num no nb of in state total failed failures items parts de d der di unites unidades"
)
ARRIVALS_COUNT = _pattern(
    "arrivals calls volume offered customers visitors visits orders tickets requests patients "
    "jobs contacts demand anrufe ankunfte kunden appels arrivees llamadas llegadas clientes "
    "chamadas chiamate oproepen",
    "batch group_size party_size 件数",
)
CASE = _pattern(
    "ticket case incident order call job request issue vorgang fall auftrag dossier caso chamado "
    "pedido commande"
)
CASE_NUMBER = (
    r"^(?:ticket|case|incident|order|call|job|vorgangs?|fall|auftrags?)(?:id|no|nr|nummer)$"
    r"|^case concept name$"  # as process-mining logs have it
)
IDENTIFIER = _pattern(
    "id no nr num number key ref serial sn code unit asset row line index item customer name",
    "nummer numero ^#$",
)
LABEL = _pattern("id no nr code key serial", "number$ nummer$")
OTHER_NUMBER = _pattern(
    "priority severity level year temp temperature load stress voltage volts pressure speed price "
    "cost amount eur usd size seats rating score group site shift type class grade agent server "
    "zip phone kg percent preis kosten prix precio"
)
PRICE = _pattern("cost costs price rate per kosten preis prix precio")
GAVE_UP = _pattern(
    "hang hangup hung lost missed unanswered dropped lwbs left",
    "abandon abdn aband$ gave_up reneg aufgelegt abgebrochen raccroch colg abbandon",
)
JOB_NOUNS = ("ticket", "order", "call", "incident", "job", "request", "patient", "customer")
ASSET_NOUNS = ("machine", "pump", "vehicle", "truck", "engine", "motor", "turbine", "robot", "unit")
KIND_OF_WORK = _pattern("type kind category activity action work typ art tipo", "maint wartung")
ANY_LENGTH = f"{SERVICE}|{DURATION}|{TIME}"
RESTORED = _pattern(
    "end ende fixed up", "repaired restor resolv clos complet finish back_in behoben"
)
BREAKDOWN = _set("failure breakdown corrective fault ausfall storung panne averia falha guasto")
ANSWERED = _pattern("answered served handled connected")


@lru_cache(maxsize=4096)
def spelt(name: str) -> str:
    """A header as plain words: "callsPerHour" and "Calls_per_hour" are both "calls per hour"."""
    parted = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    return " ".join(re.findall(r"[^\W_]+|#", unaccented(parted)))


def says(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, spelt(name)))


def may_be_duration(name: str, is_log: bool) -> bool:
    """Unless the header says that it is something else."""
    if says(f"{GAP}|{ENTRY}|{START}|{LOWER}|{UPPER}|{PRICE}", name):
        return False
    if says(f"{LABEL}|{OTHER_NUMBER}", name) and not says(TIME, name):
        return False
    if says(DURATION, name):
        return not (says("arriv", name) or (is_log and says(WAIT, name)))
    is_an_end = says(END, name) and not says(EVENT, name)
    is_a_label = says(IDENTIFIER, name) and not says(TIME, name)
    return not (is_an_end or is_a_label or says(f"{CLOCK}|{ARRIVAL}|{WAIT}", name))


def names_a_count(name: str) -> bool:
    is_duration = says(f"{DURATION}|{TIME}", name) and not says(r"\b(per|pro|par)\b", name)
    is_other = is_duration or says(rf"{GAP}|{OTHER_NUMBER}|\b(id|serial)\b", name)
    return says(f"{UNITS_COUNT}|{ARRIVALS_COUNT}", name) and not is_other


def names_a_case(name: str) -> bool:
    """Such as "ticket" or "Order No", but not "ticket type"."""
    is_numbered = all(says(f"{CASE}|{IDENTIFIER}", word) for word in spelt(name).split())
    return says(CASE_NUMBER, name) or (says(CASE, name) and is_numbered)


def noun_in(name: str, nouns: tuple[str, ...], otherwise: str) -> str:
    return next((noun for noun in nouns if says(rf"\b{noun}", name)), otherwise)


def unit_in(name: str) -> str | None:
    """The time unit that a header mentions. A lone letter, such as "y", is only a name."""
    words = spelt(name).split(" per ")[0].split()
    known = [word for word in words if word in UNIT_WORDS and (len(word) > 1 or len(words) > 1)]
    # In "day shift hours", the singular is no unit.
    known = [word for word in known if word not in _NO_LENGTHS] or known
    return UNIT_WORDS[known[-1]] if known else None


def weekday_in(name: str) -> int | None:
    """From 0 for Monday. A short form such as "Do" must stand alone, or beside numbers."""
    words = [word for word in spelt(name).split() if not word.isdigit()]
    known = (word for word in words if len(word) > 2 or len(words) == 1)
    return next((_WEEKDAY_WORDS[word] for word in known if word in _WEEKDAY_WORDS), None)
