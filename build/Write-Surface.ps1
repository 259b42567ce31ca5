<#
.SYNOPSIS
Lists everything that a script or a C# program can rely on: cmdlets, parameters, types and members.
#>
using namespace System.Management.Automation
using namespace System.Reflection

param([Parameter(Mandatory)] [string] $Path)

Set-StrictMode -Version 3
$ErrorActionPreference = 'Stop'

function Format-Type([type] $Type) {
    if ($underlying = [Nullable]::GetUnderlyingType($Type)) {
        return "$(Format-Type $underlying)?"
    }
    $arguments = $Type.GetGenericArguments().ForEach{ Format-Type $_ } -join ', '
    $Type.IsGenericType ? "$($Type.Name -replace '`\d+')<$arguments>" : $Type.Name
}

function Format-Binding([string] $Set, [ParameterSetMetadata] $Binding) {
    $facts = @(
        if ($Binding.IsMandatory) { 'mandatory' }
        if ($Binding.Position -ge 0) { "position $($Binding.Position)" }
        if ($Binding.ValueFromPipeline) { 'pipeline' }
        if ($Binding.ValueFromPipelineByPropertyName) { 'pipeline by name' }
    ) -join ', '
    ($Set -eq [ParameterAttribute]::AllParameterSets ? $facts : "${Set}: $facts").TrimEnd(': ')
}

function Format-Cmdlet([CmdletInfo] $Cmdlet) {
    "$($Cmdlet.Name) -> $($Cmdlet.OutputType ? $Cmdlet.OutputType.Name -join ', ' : 'nothing')"

    # psbase, since a parameter named Values hides the dictionary's own.
    $own = $Cmdlet.Parameters.psbase.Values | Where-Object Name -NotIn ([Cmdlet]::CommonParameters)
    foreach ($parameter in $own | Sort-Object Name) {
        $facts = @(
            $parameter.ParameterSets.Keys | Sort-Object |
                ForEach-Object { Format-Binding $_ $parameter.ParameterSets[$_] }
            $parameter.Aliases | ForEach-Object { "alias $_" }
            $parameter.Attributes.Where{ $_ -is [ValidateSet] } |
                ForEach-Object { "one of $($_.ValidValues -join ', ')" }
        ).Where{ $_ }
        "    -$($parameter.Name) $(Format-Type $parameter.ParameterType)$($facts ? "  ($($facts -join '; '))" : '')"
    }
}

function Format-ParameterList([ParameterInfo[]] $Parameter) {
    $Parameter.ForEach{
        "$(Format-Type $_.ParameterType) $($_.Name)$($_.HasDefaultValue ? " = $($_.DefaultValue ?? 'null')" : '')"
    } -join ', '
}

function Format-Member([MemberInfo] $Member) {
    $routine = '^(get_|set_|<Clone>|op_(In)?Equality$|(ToString|Equals|GetHashCode)$)'
    if ($Member -is [PropertyInfo]) {
        $index = $Member.GetIndexParameters() ? "[$(Format-ParameterList $Member.GetIndexParameters())]" : ''
        $setter = $Member.GetSetMethod()
        $access = -not $setter ? '' : $setter.ReturnParameter.GetRequiredCustomModifiers() ? ', init' : ', set'
        $static = $Member.GetMethod.IsStatic ? 'static ' : ''
        "$($Member.Name)${index}: $static$(Format-Type $Member.PropertyType)$access"
    }
    elseif ($Member -is [ConstructorInfo]) {
        "new($(Format-ParameterList $Member.GetParameters()))"
    }
    elseif ($Member -is [MethodInfo] -and $Member.Name -notmatch $routine) {
        $static = $Member.IsStatic ? 'static ' : ''
        "$($Member.Name)($(Format-ParameterList $Member.GetParameters())): $static$(Format-Type $Member.ReturnType)"
    }
    elseif ($Member -is [FieldInfo] -and -not $Member.IsSpecialName) {
        $detail = $Member.IsLiteral ? " = $($Member.GetRawConstantValue())" : ": $(Format-Type $Member.FieldType)"
        "$($Member.Name)$detail"
    }
}

function Format-PublicType([type] $Type) {
    $bases = @($Type.BaseType) + $Type.GetInterfaces().Where{ $_.IsPublic -and -not $Type.IsEnum } |
        Where-Object { $_ -and $_ -ne [object] }
    "$($Type.FullName)$($bases ? " : $(($bases | ForEach-Object { Format-Type $_ }) -join ', ')" : '')"
    $Type.GetMembers('Public, Instance, Static, DeclaredOnly') | ForEach-Object { Format-Member $_ } |
        Sort-Object | ForEach-Object { "    $_" }
}

[cultureinfo]::CurrentCulture = [cultureinfo]::InvariantCulture
$cmdlets = @((Import-Module "$PSScriptRoot/../out/Sola" -PassThru).ExportedCmdlets.Values | Sort-Object Name)

# The cmdlets' classes, completers and attributes are public only because PowerShell needs them to be.
$types = [Sola.SolaException].Assembly, $cmdlets[0].ImplementingType.Assembly | ForEach-Object GetExportedTypes |
    Where-Object { -not ($_.IsSubclassOf([Cmdlet]) -or $_.IsSubclassOf([Attribute])) } |
    Where-Object { -not $_.IsAssignableTo([IArgumentCompleter]) }
$lines = @(
    '# What Sola keeps for good. Written by ./build.sh Surface.'
    $cmdlets | ForEach-Object { ''; Format-Cmdlet $_ }
    $types | Sort-Object FullName | ForEach-Object { ''; Format-PublicType $_ }
)
Set-Content -LiteralPath $Path -Value "$($lines -join "`n")`n" -NoNewline
