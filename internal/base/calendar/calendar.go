// Package calendar holds the conventions that turn steps into years.
package calendar

// TradingDays is the number of steps in a year, where nothing says otherwise.
const TradingDays = 252
