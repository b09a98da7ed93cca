package cli

var validateCommand definition
