# Style and static checks of the C#, PowerShell and Python. Each yields an outcome.

function Invoke-Lint {
    $solution = Get-RepositoryPath Sola.slnx
    Test-Program 'C# analyzers' dotnet 'build', $solution, '--configuration', 'Release', '--verbosity', 'quiet'
    Test-Program 'dotnet format' dotnet 'format', 'style', $solution, '--verify-no-changes', '--no-restore'
    Test-Program CSharpier dotnet 'csharpier', 'check', (Get-RepositoryPath)

    $files = Get-SourceFile .
    Test-PowerShell ($files | Where-Object Extension -In '.ps1', '.psm1', '.psd1')
    Test-Python ($files | Where-Object Extension -EQ '.py')
}

function Test-Program([string] $Check, [string] $Program, [string[]] $Argument) {
    Write-Step $Check
    if (-not (Get-Command $Program -CommandType Application -ErrorAction Ignore)) {
        Write-Information "$Program is not installed, so this check did not run."
        return Get-Outcome $Check Skipped "$Program is not installed."
    }
    & $Program @Argument | Out-Host
    Get-Outcome $Check ($LASTEXITCODE -eq 0 ? 'Passed' : 'Failed') "exit code $LASTEXITCODE"
}

function Test-PowerShell([IO.FileInfo[]] $File) {
    Write-Step 'PowerShell syntax'
    Get-FindingOutcome 'PowerShell syntax' @($File | ForEach-Object { Find-SyntaxFault $_ })

    Write-Step PSScriptAnalyzer
    if (-not (Get-Module PSScriptAnalyzer -ListAvailable)) {
        Write-Information "PSScriptAnalyzer is not installed, so its rules were not checked. All $($File.Count) scripts were parsed."
        return Get-Outcome PSScriptAnalyzer Skipped 'PSScriptAnalyzer is not installed.'
    }
    $findings = foreach ($script in $File) {
        Invoke-ScriptAnalyzer -Path ([WildcardPattern]::Escape($script.FullName)) -Settings (Get-RepositoryPath PSScriptAnalyzerSettings.psd1)
    }
    Get-FindingOutcome PSScriptAnalyzer @($findings | ForEach-Object { "$($_.ScriptPath):$($_.Line): $($_.RuleName): $($_.Message)" })
}

# Parse errors, and those of PSScriptAnalyzer's rules that the syntax tree alone can settle.
function Find-SyntaxFault([IO.FileInfo] $File) {
    $parseErrors = $null
    $tree = [Management.Automation.Language.Parser]::ParseFile($File.FullName, [ref] $null, [ref] $parseErrors)
    $parseErrors | ForEach-Object { "${File}:$($_.Extent.StartLineNumber): $($_.Message)" }
    if ($tree.Extent.Text -cmatch '[^\x00-\x7F]') {
        "${File}: '$($Matches[0])' is not ASCII."
    }
    $banned = @((Get-Alias).Name) + 'Write-Host', 'Invoke-Expression'
    foreach ($call in $tree.FindAll({ $args[0] -is [Management.Automation.Language.CommandAst] }, $true)) {
        if ($call.GetCommandName() -in $banned) {
            "${File}:$($call.Extent.StartLineNumber): avoid aliases, Write-Host and Invoke-Expression ($($call.GetCommandName()))."
        }
    }
}

function Get-FindingOutcome([string] $Check, [string[]] $Finding) {
    $Finding | Out-Host
    Get-Outcome $Check ($Finding ? 'Failed' : 'Passed') "$($Finding.Count) findings"
}

function Test-Python([IO.FileInfo[]] $File) {
    if ($File) {
        Test-Program flake8 flake8 ('--config', (Get-RepositoryPath setup.cfg) + $File.FullName)
    }
    $typed = @($File | Where-Object { -not $_.FullName.StartsWith((Get-RepositoryPath tests)) })
    if ($typed) {
        Test-Program mypy mypy ('--config-file', (Get-RepositoryPath setup.cfg), '--cache-dir', (Get-RepositoryPath out/mypy) + $typed.FullName)
    }
}
