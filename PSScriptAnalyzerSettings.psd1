@{
    IncludeDefaultRules = $true
    Severity            = @('ParseError', 'Error', 'Warning')
}
