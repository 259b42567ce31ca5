# Style and static checks of the C#, PowerShell, Python and Markdown. Each yields an outcome.

function Invoke-Lint {
    Test-Analyzer
    Test-Text
    Invoke-SideBySide @(Get-LintJob)
}

# The analyzers run in the compiler, so this also builds the xunit tests.
function Test-Analyzer {
    Write-Step 'C# analyzers'
    dotnet build (Get-RepositoryPath Sola.slnx) --configuration Release --verbosity quiet | Out-Host
    Get-Outcome 'C# analyzers' ($LASTEXITCODE -eq 0 ? 'Passed' : 'Failed') "exit code $LASTEXITCODE"
}

# The checks that need no other program.
function Test-Text {
    $files = Get-SourceFile .
    $scripts = $files | Where-Object Extension -In '.ps1', '.psm1', '.psd1'
    Test-Finding 'Line length' @($files | ForEach-Object { Find-LongLine $_ })
    Test-Finding 'PowerShell syntax' @(Find-ScriptFault $scripts)
    if (-not (Get-Module PSScriptAnalyzer -ListAvailable)) {
        return Get-Outcome PSScriptAnalyzer Skipped 'PSScriptAnalyzer is not installed.'
    }
    $settings = Get-RepositoryPath PSScriptAnalyzerSettings.psd1
    Test-Finding PSScriptAnalyzer @(foreach ($script in $scripts) {
            Invoke-ScriptAnalyzer -Path ([WildcardPattern]::Escape($script.FullName)) -Settings $settings |
                ForEach-Object { "$($_.ScriptPath):$($_.Line): $($_.RuleName): $($_.Message)" }
        })
}

function Test-Finding([string] $Check, [string[]] $Finding) {
    Write-Step $Check
    $Finding | Out-Host
    Get-Outcome $Check ($Finding ? 'Failed' : 'Passed') "$($Finding.Count) findings"
}

function Get-LintJob {
    $python = @(Get-SourceFile . | Where-Object Extension -EQ '.py' | ForEach-Object FullName)
    $typed = $python.Where{ -not $_.StartsWith((Get-RepositoryPath tests)) }
    Get-CheckJob 'dotnet format' dotnet 'format', 'style', 'Sola.slnx', '--verify-no-changes', '--no-restore'
    Get-CheckJob mypy mypy ('--config-file', 'setup.cfg', '--cache-dir', 'out/mypy' + $typed)
    Get-CheckJob CSharpier dotnet 'csharpier', 'check', '.'
    Get-CheckJob flake8 flake8 ('--config', 'setup.cfg' + $python)
}

# A job that passes by its exit code, or the outcome itself where the program is not installed.
function Get-CheckJob([string] $Check, [string] $Program, [string[]] $Argument) {
    $found = Get-Command $Program -CommandType Application -ErrorAction Ignore | Select-Object -First 1
    if (-not $found) {
        return Get-Outcome $Check Skipped "$Program is not installed."
    }
    Get-ProgramJob $Check (@($found.Source) + $Argument) {
        param([hashtable] $Job, [int] $ExitCode)
        Get-Outcome $Job.Name ($ExitCode -eq 0 ? 'Passed' : 'Failed') "exit code $ExitCode"
    }
}
