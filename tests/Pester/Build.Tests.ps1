BeforeAll {
    foreach ($part in 'Common', 'Parallel', 'LintRules') {
        . "$PSScriptRoot/../../build/$part.ps1"
    }

    function Write-Sample([string] $Name, [string[]] $Line) {
        Set-Content -LiteralPath "$TestDrive/$Name" $Line
        Get-Item -LiteralPath "$TestDrive/$Name"
    }
}

Describe 'The lint' {
    It 'counts characters, and allows 120 in <_>' -ForEach 'a.cs', 'a.ps1', 'a.psm1', 'a.py', 'a.ps1xml', 'a.md' {
        $file = Write-Sample $_ ([string] [char] 0x3BC * 120), '', ('x' * 121)
        Find-LongLine $file | Should -Be "${file}:3: 121 columns, and the limit is 120."
    }

    It "passes over Markdown's tables, code and lone links" {
        $long = 'x' * 130
        $file = Write-Sample b.md "| $long |", '```sh', $long, '```', "![$long](a.png)", $long, '```', '```'
        Find-LongLine $file | Should -BeLike '*b.md:6: *'
    }

    It 'finds what PSScriptAnalyzer would' {
        $file = Write-Sample c.ps1 @(
            'param($Used, $Filtered, $Never,'
            '    $Nested)'
            '$Used | Where-Object { $_ -eq $Filtered }'
            'function Find-Script { $Nested }'
            'function Find-Other { param($Passed) Get-Item @PSBoundParameters }'
            'gci'
        )
        (Find-ScriptFault $file) -replace '^.*c\.ps1:| is not used.*| avoid .*:' | Sort-Object | Should -Be @(
            '1: PSReviewUnusedParameter: $Never'
            '2: PSReviewUnusedParameter: $Nested'
            '4: PSAvoidOverwritingBuiltInCmdlets: Find-Script'
            '6: gci'
        )
    }
}

Describe 'Jobs' {
    It 'run side by side, each with its own exit code' {
        # Each ends well only if the other starts while it runs.
        $meet = Write-Sample meet.ps1 @(
            'Set-Content "$PSScriptRoot/$($args[0])" here'
            'foreach ($try in 1..1200) {'
            '    if (Test-Path "$PSScriptRoot/$($args[1])") { exit $args[0] }'
            '    Start-Sleep -Milliseconds 50'
            '}'
        )
        $jobs = (3, 4), (4, 3) | ForEach-Object {
            Get-ProgramJob "job $($_[0])" (Get-ScriptCommand $meet $_) { "$($args[0].Name): $($args[1])" }
        }
        Invoke-SideBySide ($jobs + 'ready') -Width 2 6> $null | Sort-Object | Should -Be 'job 3: 3', 'job 4: 4', 'ready'
    }
}
