# The project's own rules. Each writes its findings as "file:line: what is wrong".
using namespace System.Management.Automation.Language

# In Markdown only prose counts: a table's row, a line of code or a lone link cannot be broken.
function Find-LongLine([IO.FileInfo] $File) {
    if ($File.Extension -notin '.cs', '.ps1', '.psm1', '.psd1', '.ps1xml', '.py', '.md') {
        return
    }
    $text = [IO.File]::ReadAllText($File.FullName)
    $pattern = '(?m)^(?<long>[^\r\n]{121,})'
    if ($File.Extension -eq '.md') {
        $pattern = '(?m)^ *```(?s:.*?)^ *```|^ *(\|.*|!?\[.*\]\(\S+\)\W*)$|' + $pattern
    }
    foreach ($line in [regex]::Matches($text, $pattern).Where{ $_.Groups['long'].Success }) {
        "${File}:$($text.Substring(0, $line.Index).Split("`n").Count): $($line.Length) columns, and the limit is 120."
    }
}

# Parse errors, and those of PSScriptAnalyzer's rules that the syntax tree alone can settle.
function Find-ScriptFault([IO.FileInfo[]] $File) {
    $banned = @((Get-Alias).Name) + 'Write-Host', 'Invoke-Expression'
    $builtIn = Get-BuiltInCommand
    foreach ($script in $File) {
        $parseErrors = $null
        $tree = [Parser]::ParseFile($script.FullName, [ref] $null, [ref] $parseErrors)
        $parseErrors | ForEach-Object { Format-Finding $_.Extent $_.Message }
        if ($tree.Extent.Text -cmatch '[^\x00-\x7F]') {
            Format-Finding $tree.Extent "'$($Matches[0])' is not ASCII."
        }
        foreach ($node in $tree.FindAll({ $true }, $true)) {
            if ($node -is [CommandAst] -and $node.GetCommandName() -in $banned) {
                Format-Finding $node.Extent "avoid aliases, Write-Host and Invoke-Expression: $($node.GetCommandName())"
            }
            elseif ($node -is [FunctionDefinitionAst] -and $node.Name -in $builtIn) {
                Format-Finding $node.Extent "PSAvoidOverwritingBuiltInCmdlets: $($node.Name)"
            }
            elseif ($node -is [ParamBlockAst]) {
                Find-UnusedParameter $node
            }
        }
    }
}

function Format-Finding([IScriptExtent] $Place, [string] $Message) {
    "$($Place.File):$($Place.StartLineNumber): $Message"
}

# What PowerShell ships. PSScriptAnalyzer takes the list for Windows, wherever it runs.
function Get-BuiltInCommand {
    (Get-Command -Module Microsoft.PowerShell.Core).Name
    $manifests = Get-ChildItem -LiteralPath "$PSHOME/Modules", "$PSHOME/../win/Modules" -Directory -ErrorAction Ignore |
        Get-ChildItem -Filter *.psd1
    foreach ($manifest in $manifests) {
        [regex]::Matches([IO.File]::ReadAllText($manifest.FullName), '(?<=[''"])[A-Z][A-Za-z]+-\w+(?=[''"])') |
            ForEach-Object Value
    }
}

function Find-UnusedParameter([ParamBlockAst] $Block) {
    $names = @(Get-VariableUse $Block.Parent)
    if ('PSBoundParameters' -notin $names) {
        foreach ($name in $Block.Parameters | ForEach-Object Name) {
            if (@($names -eq $name.VariablePath.UserPath).Count -lt 2) {
                Format-Finding $name.Extent "PSReviewUnusedParameter: $name is not used outside nested script blocks."
            }
        }
    }
}

# As PSScriptAnalyzer does, this looks into no nested script block but those of Where-Object and ForEach-Object.
function Get-VariableUse([ScriptBlockAst] $Block) {
    foreach ($node in $Block.FindAll({ $true }, $false)) {
        if ($node -is [VariableExpressionAst]) {
            $node.VariablePath.UserPath
        }
        elseif ($node -is [CommandAst] -and $node.GetCommandName() -in 'Where-Object', 'ForEach-Object') {
            $node.CommandElements | Where-Object { $_ -is [ScriptBlockExpressionAst] } |
                ForEach-Object { Get-VariableUse $_.ScriptBlock }
        }
    }
}
