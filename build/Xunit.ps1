# The runs of the xunit tests, as jobs for Invoke-SideBySide.

function Get-UnitJob([string] $Suite, [string] $Target = (Get-UnitAssembly), [string[]] $Option = @()) {
    $report = Get-ReportPath "$($Suite.Replace(' ', '-')).trx"
    $command = 'dotnet', 'test', $Target, '--logger', "trx;LogFileName=$report" + $Option
    Get-ProgramJob $Suite $command -Data @{ Report = $report } {
        param([hashtable] $Job, [int] $ExitCode)
        Complete-Suite $Job.Name $ExitCode @(Read-UnitReport $Job.Name $Job.Report)
    }
}

function Get-UnitAssembly {
    Get-RepositoryPath tests/Unit/bin/Release/net10.0/Sola.Tests.dll
}

function Read-UnitReport([string] $Suite, [string] $Report) {
    if (Test-Path -LiteralPath $Report) {
        foreach ($test in ([xml] [IO.File]::ReadAllText($Report)).GetElementsByTagName('UnitTestResult')) {
            $result = @{ Passed = 'Passed'; NotExecuted = 'Skipped' }[$test.outcome] ?? 'Failed'
            $reason = $test.GetElementsByTagName('Message') | ForEach-Object InnerText
            Get-Outcome "${Suite}: $($test.testName)" $result "$reason"
        }
    }
}

function Get-NumericsOption([string[]] $Variable) {
    '--filter', 'Category=Numerics'
    $Variable | ForEach-Object { '--environment', $_ }
}

# Debug turns the assertions on. It is optimised all the same, or the vector loops would crawl.
function Get-DebugJob {
    $build = '--configuration', 'Debug', '-p:Optimize=true', '-p:RunAnalyzers=false', '--no-restore'
    Get-UnitJob 'xunit with assertions' tests/Unit ($build + (Get-NumericsOption 'SOLA_EXPECT_DEBUG=1'))
}

# On a copy, since coverlet rewrites the assemblies that the other runs are using.
function Get-CoverageJob {
    $folder = Get-RepositoryPath out/coverage
    # Without -Force a hidden file keeps the folder, and the copy lands inside it.
    Remove-Item -LiteralPath $folder -Recurse -Force -ErrorAction Ignore
    Copy-Item -LiteralPath (Split-Path (Get-UnitAssembly)) -Destination "$folder/tests" -Recurse
    Get-UnitJob xunit "$folder/tests/Sola.Tests.dll" @(
        '--settings', 'tests/Unit/coverage.runsettings', '--results-directory', $folder
        '--test-adapter-path', (Get-ToolPath coverlet.collector CoverletVersion build/net10.0/coverlet.collector.dll |
                Split-Path)
    )
}

# Prints the share of lines that ran, by folder. It fails only if nothing was measured.
function Write-Coverage {
    Write-Step 'Lines that the xunit tests run'
    $report = Get-ChildItem -LiteralPath (Get-RepositoryPath out/coverage) -Filter coverage.cobertura.xml -Depth 1
    if (-not $report) {
        return Get-Outcome Coverage Failed 'no report was written'
    }
    $ran, $all = @{}, @{}
    foreach ($class in ([xml] [IO.File]::ReadAllText($report.FullName)).SelectNodes('//class')) {
        foreach ($part in [regex]::Match($class.filename.Replace('\', '/'), 'Sola\.(Core/\w+|Plots)').Value, 'Total') {
            $ran[$part] += $class.SelectNodes('lines/line[@hits > 0]').Count
            $all[$part] += $class.SelectNodes('lines/line').Count
        }
    }
    foreach ($part in $all.Keys | Sort-Object) {
        Write-Information ('{0,-24}{1,6:F1} % of {2}' -f $part, (100 * $ran[$part] / $all[$part]), $all[$part])
    }
    Get-Outcome Coverage ($ran['Total'] ? 'Passed' : 'Failed') 'no line ran'
}
