package header

// Month reports a name such as Month or YYYYMM.
func (n Name) Month() bool {
	return n.has(" month months mon mo mm mth monat mois mes mese maand miesiac месяц 月 月份 yearmonth yyyymm ym ")
}

// Period reports a name that may stand over months or quarters.
func (n Name) Period() bool { return among(" period periode periodo ", n.core) }

// Quarter reports a name such as Quarter or Qtr.
func (n Name) Quarter() bool { return among(" quarter qtr quartal trimestre ", n.core) }

// Day reports a name for the day of the month.
func (n Name) Day() bool {
	return among(" day dd dayofmonth dom tag jour dia giorno dag dzien день 日 ", n.core)
}

// Hour reports a name such as Hour.
func (n Name) Hour() bool { return among(" hour hr hh stunde heure hora ", n.core) }

// Minute reports a name such as Minute. Min may be a day's low.
func (n Name) Minute() bool { return among(" minute minuto ", n.core) }

// Second reports a name such as Second.
func (n Name) Second() bool { return among(" second sec ss sekunde ", n.core) }

// Event reports dates that belong to something else than the quote, such as an expiry.
func (n Name) Event() bool {
	return n.has(" settle settlement expiry expiration exp maturity delivery ex pay payment record earnings report announcement " +
		"updated modified created downloaded loaded published release vintage realtime start end next prev previous ")
}
