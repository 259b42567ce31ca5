# What every task of build.ps1 needs.

function Get-RepositoryPath([string] $RelativePath = '.') {
    [IO.Path]::GetFullPath((Join-Path $PSScriptRoot '..' $RelativePath))
}

function Write-Step([string] $Text) {
    Write-Information "== $Text"
}

# The files under the given folders of the repository, without what tools have generated there.
function Get-SourceFile([string[]] $Folder) {
    $items = $Folder | ForEach-Object { Get-ChildItem -LiteralPath (Get-RepositoryPath $_) -ErrorAction Ignore }

    # A leading dot hides a name on Linux and macOS, but not on Windows.
    foreach ($item in $items | Where-Object Name -NotLike '.*') {
        if (-not $item.PSIsContainer) {
            $item
        }
        elseif ($item.Name -notin 'bin', 'obj', 'out', '__pycache__', 'TestResults') {
            Get-SourceFile ([IO.Path]::GetRelativePath((Get-RepositoryPath), $item.FullName))
        }
    }
}

function Find-SourceScript([string] $Folder, [string] $Pattern) {
    $scripts = @(Get-SourceFile $Folder | Where-Object Name -Like $Pattern | Sort-Object Name)
    if (-not $scripts) {
        throw "Nothing in $Folder matches $Pattern."
    }
    $scripts
}

function Get-Property([string] $File, [string] $Name) {
    (Select-Xml -LiteralPath (Get-RepositoryPath $File) -XPath "//$Name").Node.InnerText
}

# NuGet's record of the packages that the module was built from.
function Get-Restored {
    [IO.File]::ReadAllText((Get-RepositoryPath src/Sola.PowerShell/obj/project.assets.json)) |
        ConvertFrom-Json -AsHashtable
}

function Invoke-Program([string] $Program, [string[]] $Argument) {
    & $Program @Argument
    if ($LASTEXITCODE -ne 0) {
        throw "'$(Split-Path $Program -Leaf) $Argument' ended with exit code $LASTEXITCODE."
    }
}

# The program and arguments that run a script in another PowerShell like this one. As a .NET tool, PowerShell is
# started by dotnet: its $PSHOME/pwsh is built for Linux on x64, whatever the system.
function Get-ScriptCommand([string] $Path, [string[]] $Argument = @()) {
    [Environment]::ProcessPath
    if ([IO.Path]::GetFileNameWithoutExtension([Environment]::ProcessPath) -eq 'dotnet') {
        Join-Path $PSHOME pwsh.dll
    }
    '-NoProfile', '-NonInteractive', '-File', $Path + $Argument
}

# Scripts that load the module get a process of their own, since a session can never unload it.
function Invoke-Script([string] $Path, [string[]] $Argument = @()) {
    $program, $arguments = Get-ScriptCommand $Path $Argument
    Invoke-Program $program $arguments
}

# One check or test: Result is Passed, Failed or Skipped.
function Get-Outcome([string] $Name, [string] $Result, [string] $Reason) {
    [pscustomobject] @{ Name = $Name; Result = $Result; Reason = $Reason }
}

# Prints what did not pass and the totals, and returns the exit code.
function Write-Summary([object[]] $Outcome) {
    $failed = @($Outcome | Where-Object Result -NotIn Passed, Skipped)
    $skipped = @($Outcome | Where-Object Result -EQ Skipped)
    $passed = $Outcome.Count - $failed.Count - $skipped.Count
    Write-Step Summary
    foreach ($group in $skipped | Group-Object Reason) {
        Write-Information "Skipped $($group.Count): $($group.Name)"
    }
    foreach ($failure in $failed) {
        Write-Information "FAILED $($failure.Name): $(($failure.Reason -split '\n')[0])"
    }
    Write-Information "$passed passed, $($failed.Count) failed"
    [int] ($failed.Count -gt 0 -or $passed -eq 0)
}
