# From a simulated cube to maps, as the README, the demo and the tutorial have it.
BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive

    function Get-Code([string] $Page) {
        $text = Get-Content -LiteralPath (Get-RepositoryPath $Page) -Raw
        [regex]::Matches($text, '(?s)```powershell\n(.*?)```') | ForEach-Object { $_.Groups[1].Value }
    }
}

AfterAll {
    Pop-Location
}

Describe 'The demo' {
    It 'finds all three components of another flow than its own' {
        $rows = & (Get-RepositoryPath examples/Demo.ps1) $TestDrive -Seed 2 -PassThru -WarningAction Ignore

        $rows | Should -HaveCount 9
        ($rows | Where-Object { $_.Depth -eq ($_.Quantity -eq 'vz' ? 2 : 1) }).Correlation |
            ForEach-Object { $_ | Should -BeGreaterThan 0.8 }
        $rows.Correlation | ForEach-Object { $_ | Should -BeGreaterThan 0.5 }
        (Get-Item demo.png).Length | Should -BeGreaterThan 20kb
    }
}

Describe 'The tutorial' {
    It 'runs without a warning, to a true map with a true error bar' {
        $output = . ([scriptblock]::Create((Get-Code docs/tutorial.md) -join "`n")) 3>&1

        $output | Where-Object { $_ -is [Management.Automation.WarningRecord] } | Should -BeNullOrEmpty
        'spectrum', 'tau', 'lcurve', 'kernel', 'map' | ForEach-Object { "$_.png" | Should -Exist }
        [Math]::Abs($blank.Scatter / $blank.Noise - 1) | Should -BeLessThan 0.2
        $truth = $flow.Map('vz', 2, $map.Width, $map.Height, $map.PixelSize)
        $both = $found = $wanted = 0
        foreach ($y in $map.Trusted.FirstY..$map.Trusted.LastY) {
            foreach ($x in $map.Trusted.FirstX..$map.Trusted.LastX) {
                $both += $truth[$y, $x] * $map.Values[$y, $x]
                $found += $map.Values[$y, $x] * $map.Values[$y, $x]
                $wanted += $truth[$y, $x] * $truth[$y, $x]
            }
        }
        $map.Trusted.Width | Should -BeGreaterThan 40
        $both / [Math]::Sqrt($found * $wanted) | Should -BeGreaterThan 0.7
    }
}

Describe 'The README' {
    It 'has a first example that runs' {
        $code = @(Get-Code README.md)[0]
        $code | Should -Match Measure-SolaTravelTime

        $null = Invoke-ChildShell ([scriptblock]::Create($code))

        (Import-SolaData flows.fits).Count | Should -Be 9
        'flows.png' | Should -Exist
    }
}
