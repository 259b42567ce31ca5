# Reads a help page of docs/cmdlets. docs/development.md describes the form.

function Read-HelpPage([string] $Path) {
    $page = Split-Section ([IO.File]::ReadAllText($Path).ReplaceLineEndings("`n")) '##'
    $examples = (Split-Section $page.Parts['Examples'] '###').Parts
    $example = '(?s)^(?<before>.*?)```powershell(?<noRun> no-run)?\n(?<code>.*?)\n```(?<after>.*)$'
    [pscustomobject] @{
        Synopsis    = ConvertTo-Paragraph ($page.Lead -replace '^# .*')
        Description = ConvertTo-Paragraph $page.Parts['Description']
        Parameters  = (Split-Section $page.Parts['Parameters'] '###').Parts
        Outputs     = ConvertTo-Paragraph $page.Parts['Outputs']
        Notes       = ConvertTo-Paragraph $page.Parts['Notes']
        Sections    = @($page.Parts.Keys)
        Examples    = @(foreach ($title in $examples.Keys) {
                if ($examples[$title] -notmatch $example) {
                    throw "The example '$title' of $Path has no block fenced as powershell."
                }
                [pscustomobject] @{
                    Title  = $title
                    Code   = $Matches.code
                    Runs   = -not $Matches['noRun']
                    Remark = ConvertTo-Paragraph "$($Matches.before)`n`n$($Matches.after)"
                }
            })
    }
}

# The text before the first heading of one level, and the text under each such heading.
function Split-Section([string] $Text, [string] $Mark) {
    $pieces = $Text -split "(?m)^$Mark (.+)$"
    $parts = [ordered] @{}
    for ($i = 1; $i -lt $pieces.Count; $i += 2) {
        $parts.Add($pieces[$i].Trim(), $pieces[$i + 1].Trim())
    }
    @{ Lead = $pieces[0].Trim(); Parts = $parts }
}

# Plain text for the console: each paragraph or list item is one line, which Get-Help wraps.
function ConvertTo-Paragraph([string] $Markdown) {
    $plain = $Markdown -replace '\[([^\]]+)\]\([^)]+\)', '$1' -replace '```\w*|`|\*\*'
    , @($plain -split '\n\s*\n' | ForEach-Object { $_.Trim() -replace '\s*\n(?!- )\s*', ' ' } | Where-Object { $_ })
}
