"""The words that headers and flags use, in the languages that records commonly come in.

Patterns match a header as ``spelt`` gives it: lower-case words without accents.
"""

import re
from functools import lru_cache

from queuemodels.records.options import SECONDS_IN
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

UNIT_WORDS = {
    word: unit
    for unit, others in {
        "second": "s sec secs sek sekunden secondes seg segundos secondi seconden",
        "minute": "min mins minuten minutos minuti",
        "hour": "h hr hrs std stunden betriebsstunden heures horas ore uren",
        "day": "d tage jours dias giorni dagen",
        "week": "wk wks wochen semaines semanas settimane weken",
        "year": "y yr yrs jahre ans annees anos anni jaren",
    }.items()
    for word in (unit, unit + "s", *others.split())
}
_UNITS = " ".join(word for word in UNIT_WORDS if len(word) > 1 and word not in SECONDS_IN)

SERVICE = _pattern(
    "ser svc aht talk handle handling processing",
    "servi[cz] servico bearbeit bedien gesprach traitement atencion atendimento",
)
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
ANSWERED = _pattern("answered served handled connected")


@lru_cache(maxsize=4096)
def spelt(name: str) -> str:
    """A header as plain words: "callsPerHour" and "Calls_per_hour" are both "calls per hour"."""
    parted = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    return " ".join(re.findall(r"[^\W_]+|#", unaccented(parted)))


def says(pattern: str, name: str) -> bool:
    return bool(re.search(pattern, spelt(name)))


def unit_in(name: str) -> str | None:
    """The time unit that a header mentions. A lone letter, such as "y", is only a name."""
    words = spelt(name).split()
    known = [UNIT_WORDS[w] for w in words if w in UNIT_WORDS and (len(w) > 1 or len(words) > 1)]
    return known[-1] if known else None
