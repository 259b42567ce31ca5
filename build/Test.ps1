# Runs the test suites. Each test yields an outcome, and so does a suite that crashes or finds nothing to run.

function Invoke-EverySuite {
    $outcomes = @(
        Invoke-Lint
        Invoke-UnitSuite 'xunit'
        Invoke-UnitSuite 'xunit without AVX-512' -NumericsWith 'DOTNET_EnableAVX512=0', 'SOLA_EXPECT_OFF=avx512'
        Invoke-UnitSuite 'xunit without intrinsics' -NumericsWith 'DOTNET_EnableHWIntrinsic=0', 'SOLA_EXPECT_OFF=all'
        Invoke-PesterSuite '*'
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

function Invoke-UnitSuite([string] $Suite, [string[]] $NumericsWith) {
    Write-Step $Suite
    $report = Get-ReportPath "$($Suite.Replace(' ', '-')).trx"
    $options = @('--configuration', 'Release', '--no-build', '--logger', "trx;LogFileName=$report")
    if ($NumericsWith) {
        $options += '--filter', 'Category=Numerics'
        $options += $NumericsWith | ForEach-Object { '--environment', $_ }
    }
    dotnet test (Get-RepositoryPath tests/Unit) @options | Out-Host
    $exitCode = $LASTEXITCODE

    $results = (Test-Path -LiteralPath $report) ? ([xml] [IO.File]::ReadAllText($report)).GetElementsByTagName('UnitTestResult') : @()
    $outcomes = foreach ($test in $results) {
        $result = @{ Passed = 'Passed'; NotExecuted = 'Skipped' }[$test.outcome] ?? 'Failed'
        $reason = $test.GetElementsByTagName('Message') | ForEach-Object InnerText
        Get-Outcome "${Suite}: $($test.testName)" $result "$reason"
    }
    Complete-Suite $Suite $exitCode @($outcomes)
}

function Invoke-PesterSuite([string] $Name) {
    $pester = Get-PesterPath
    foreach ($file in Find-Script tests/Pester "$Name.Tests.ps1") {
        Write-Step "Pester: $($file.Name)"
        $report = Get-ReportPath "$($file.BaseName).json"
        & (Join-Path $PSHOME pwsh) -NoProfile -NonInteractive -File "$PSScriptRoot/Invoke-PesterFile.ps1" $pester $file.FullName $report | Out-Host
        $exitCode = $LASTEXITCODE
        Complete-Suite $file.Name $exitCode @(Get-Content -LiteralPath $report -Raw -ErrorAction Ignore | ConvertFrom-Json)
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

function Get-PesterPath {
    $project = Get-RepositoryPath tests/Pester/Tools.csproj
    $path = Join-Path (Get-Restored).project.restore.packagesPath pester (Get-Property Directory.Packages.props PesterVersion) tools Pester.psd1
    Invoke-WhenChanged pester -From $project -To $path {
        Invoke-Program dotnet 'restore', $project, '--verbosity', 'quiet' | Out-Host
    }
    $path
}
