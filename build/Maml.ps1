# Turns a cmdlet and its help page into MAML, the XML that Get-Help reads.
using namespace System.Management.Automation

function ConvertTo-Maml([CmdletInfo[]] $Cmdlet) {
    $schema = 'http://schemas.microsoft.com/maml'
    '<?xml version="1.0" encoding="utf-8"?>'
    "<helpItems schema='maml' xmlns='http://msh' xmlns:maml='$schema/2004/10'"
    "    xmlns:command='$schema/dev/command/2004/10' xmlns:dev='$schema/dev/2004/10'>"
    foreach ($command in $Cmdlet) {
        # The help tests fail on a missing page; the build goes on, so that a new cmdlet can be tried first.
        $path = Get-RepositoryPath "docs/cmdlets/$($command.Name).md"
        if (Test-Path -LiteralPath $path) {
            Format-Command $command (Read-HelpPage $path)
        }
    }
    '</helpItems>'
}

function Format-Text([string] $Tag, [string[]] $Text) {
    -join $(foreach ($item in $Text) { "<$Tag>$([Security.SecurityElement]::Escape($item))</$Tag>" })
}

function Format-Command([CmdletInfo] $Command, [psobject] $Page) {
    $name = Format-Text maml:name $Command.Name
    $common = [Management.Automation.Cmdlet]::CommonParameters
    $descriptions = @{
        WhatIf  = 'Shows what would happen, and changes nothing.'
        Confirm = 'Asks before changing anything.'
    }
    foreach ($heading in $Page.Parameters.Keys) {
        $descriptions[$heading.TrimStart('-')] = ConvertTo-Paragraph $Page.Parameters[$heading]
    }

    "<command:command><command:details><command:name>$($Command.Name)</command:name>"
    "<command:verb>$($Command.Verb)</command:verb><command:noun>$($Command.Noun)</command:noun>"
    "<maml:description>$(Format-Text maml:para $Page.Synopsis)</maml:description></command:details>"
    "<maml:description>$(Format-Text maml:para $Page.Description)</maml:description>"

    '<command:syntax>'
    foreach ($set in $Command.ParameterSets) {
        "<command:syntaxItem>$name"
        $set.Parameters.Where{ -not $common.Contains($_.Name) } |
            Sort-Object -Stable { $_.Position -ge 0 ? $_.Position : [int]::MaxValue } |
            ForEach-Object { Format-Parameter $_ $_.IsMandatory }
        '</command:syntaxItem>'
    }
    '</command:syntax><command:parameters>'
    $uses = @($Command.ParameterSets | ForEach-Object Parameters).Where{ -not $common.Contains($_.Name) }
    foreach ($use in $uses | Group-Object Name) {
        Format-Parameter $use.Group[0] ($false -notin $use.Group.IsMandatory) $descriptions[$use.Name]
    }
    '</command:parameters><command:inputTypes>'
    $piped = $uses.Where{ $_.ValueFromPipeline } | ForEach-Object ParameterType
    foreach ($type in $piped | ForEach-Object { $_.GetElementType() ?? $_ } | Select-Object -Unique) {
        "<command:inputType><dev:type>$(Format-Text maml:name $type.ToString())</dev:type></command:inputType>"
    }
    '</command:inputTypes><command:returnValues><command:returnValue>'
    $outputs = $Command.OutputType ? $Command.OutputType.Name -join ', ' : 'None'
    "<dev:type>$(Format-Text maml:name $outputs)</dev:type>"
    "<maml:description>$(Format-Text maml:para $Page.Outputs)</maml:description>"
    '</command:returnValue></command:returnValues>'
    if ($Page.Notes) {
        "<maml:alertSet><maml:alert>$(Format-Text maml:para $Page.Notes)</maml:alert></maml:alertSet>"
    }

    '<command:examples>'
    $number = 0
    foreach ($example in $Page.Examples) {
        $title = "--- Example $((++$number)): $($example.Title.Replace('`', '')) ---"
        "<command:example>$(Format-Text maml:title $title)$(Format-Text dev:code "$($example.Code)`n")"
        "<dev:remarks>$(Format-Text maml:para $example.Remark)</dev:remarks></command:example>"
    }
    '</command:examples><command:relatedLinks>'
    '<maml:navigationLink><maml:linkText>about_Sola</maml:linkText><maml:uri /></maml:navigationLink>'
    '</command:relatedLinks></command:command>'
}

function Format-Parameter([CommandParameterInfo] $Parameter, [bool] $Required, [string[]] $Description) {
    $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType
    $binding = @(
        if ($Parameter.ValueFromPipeline) { 'ByValue' }
        if ($Parameter.ValueFromPipelineByPropertyName) { 'ByPropertyName' }
    )
    $attributes = [ordered] @{
        required      = "$Required".ToLowerInvariant()
        globbing      = "$([bool] $Parameter.Attributes.Where{ $_ -is [SupportsWildcards] })".ToLowerInvariant()
        pipelineInput = $binding ? "True ($($binding -join ', '))" : 'False'
        position      = $Parameter.Position -ge 0 ? $Parameter.Position : 'named'
        aliases       = $Parameter.Aliases ? $Parameter.Aliases -join ', ' : 'none'
    }
    "<command:parameter $($attributes.Keys | ForEach-Object { "$_='$($attributes[$_])'" })>"
    Format-Text maml:name $Parameter.Name
    "<maml:description>$(Format-Text maml:para $Description)</maml:description>"
    if ($type -ne [switch]) {
        "<command:parameterValue required='true'>$($type.Name)</command:parameterValue>"
    }
    "<dev:type><maml:name>$($type.Name)</maml:name></dev:type></command:parameter>"
}
