package cli

var portfolioCommand definition
