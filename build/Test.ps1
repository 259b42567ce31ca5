# Runs the test suites. Each test yields an outcome, and so does a suite that crashes or finds nothing to run.

function Invoke-EverySuite([switch] $Coverage) {
    $noVectors = Get-NumericsOption 'DOTNET_EnableHWIntrinsic=0', 'SOLA_EXPECT_OFF=all'
    $noAvx512 = Get-NumericsOption 'DOTNET_EnableAVX512=0', 'SOLA_EXPECT_OFF=avx512'
    $outcomes = @(
        Test-Analyzer
        Build-Module | Out-Host
        Test-Text
        Invoke-SideBySide @(
            $Coverage ? (Get-CoverageJob) : (Get-UnitJob xunit)
            Get-PesterJob '*'
            Get-UnitJob 'xunit without intrinsics' -Option $noVectors
            Get-DebugJob
            Get-UnitJob 'xunit without AVX-512' -Option $noAvx512
            Get-LintJob
        )
        if ($Coverage) {
            Write-Coverage
        }
    )

    # CI installs every tool, so there a skip is a fault unless it is for what CI cannot supply.
    if ($env:SOLA_STRICT) {
        $excuses = 'PSScriptAnalyzer is not installed|This processor'
        if (-not (Test-Path -LiteralPath (Get-RepositoryPath ../shared/data))) {
            $excuses += '|shared/data'
        }
        foreach ($skip in $outcomes | Where-Object { $_.Result -eq 'Skipped' -and $_.Reason -notmatch $excuses }) {
            $skip.Result = 'Failed'
            $skip.Reason = "skipped, which SOLA_STRICT forbids. $($skip.Reason)"
        }
    }
    $outcomes
}

function Get-ReportPath([string] $Name) {
    $path = Get-RepositoryPath "out/test-results/$Name"
    $null = [IO.Directory]::CreateDirectory((Split-Path $path))
    [IO.File]::Delete($path)
    $path
}

function Get-PesterJob([string] $Name) {
    $pester = Get-ToolPath pester PesterVersion tools/Pester.psd1
    foreach ($file in Find-SourceScript tests/Pester "$Name.Tests.ps1") {
        $report = Get-ReportPath "$($file.BaseName).json"
        $command = Get-ScriptCommand "$PSScriptRoot/Invoke-PesterFile.ps1" $pester, $file.FullName, $report
        Get-ProgramJob $file.Name $command -Data @{ Report = $report } {
            param([hashtable] $Job, [int] $ExitCode)
            $outcomes = Get-Content -LiteralPath $Job.Report -Raw -ErrorAction Ignore | ConvertFrom-Json
            Complete-Suite $Job.Name $ExitCode @($outcomes)
        }
    }
}

function Complete-Suite([string] $Suite, [int] $ExitCode, [object[]] $Outcome) {
    $Outcome
    if (-not $Outcome) {
        Get-Outcome $Suite Failed 'no test ran'
    }
    elseif ($ExitCode -ne 0 -and 'Failed' -notin $Outcome.Result) {
        Get-Outcome $Suite Failed "the run ended with exit code $ExitCode"
    }
}

# A file of a package that tests/Pester/Tools.csproj fetches.
function Get-ToolPath([string] $Package, [string] $VersionProperty, [string] $File) {
    $project = Get-RepositoryPath tests/Pester/Tools.csproj
    $version = Get-Property Directory.Packages.props $VersionProperty
    $path = Join-Path (Get-Restored).project.restore.packagesPath $Package $version $File
    Invoke-WhenChanged tools -From $project -To $path {
        Invoke-Program dotnet 'restore', $project, '--verbosity', 'quiet' | Out-Host
    }
    $path
}
