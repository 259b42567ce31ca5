# From a simulated cube to maps, as the README, the demo and the tutorial have it.
BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive

    function Get-Code([string] $Page) {
        $text = Get-Content -LiteralPath (Get-RepositoryPath $Page) -Raw
        [regex]::Matches($text, '(?s)```powershell\n(.*?)```') | ForEach-Object { $_.Groups[1].Value }
    }

    # As after an install: a new process, in which the first cmdlet loads the module.
    function Invoke-Fresh([string[]] $Code) {
        $modules = (Get-RepositoryPath out), $env:PSModulePath -join [IO.Path]::PathSeparator
        $script = [scriptblock]::Create("`$WarningPreference = 'Stop'`n" + ($Code -join "`n"))
        Invoke-ChildShell $script -NoImport -Environment @{ PSModulePath = $modules }
    }
}

AfterAll {
    Pop-Location
}

Describe 'The demo' {
    It 'finds all three components of another flow than its own' {
        $rows = & (Get-RepositoryPath examples/Demo.ps1) $TestDrive -Seed 2 -PassThru -WarningVariable warnings

        $warnings | Should -BeNullOrEmpty
        $rows | Should -HaveCount 9
        foreach ($row in $rows) {
            $row.Correlation | Should -BeGreaterThan ($row.Depth -le 2 ? 0.92 : $row.ExpectedCorrelation - 0.1)
            [Math]::Abs($row.Slope - $row.Gain) | Should -BeLessThan 0.2
            $row.Error / $row.TotalError | Should -BeGreaterThan 0.7
            $row.Error / $row.TotalError | Should -BeLessThan 1.6
        }
        ($rows[6, 7].Correlation | Measure-Object -Average).Average | Should -BeGreaterThan 0.78
        (Get-Item demo.png).Length | Should -BeGreaterThan 20kb
    }
}

Describe 'The tutorial' {
    It 'runs without a warning, to a true map with a true error bar' {
        $null = Invoke-Fresh @(
            Get-Code docs/tutorial.md
            '$map, $blank, $c2 | ForEach-Object { $_ | Export-SolaData "result$($n += 1; $n).fits" }'
        )

        'spectrum', 'tau', 'kernel', 'map' | ForEach-Object { "$_.png" | Should -Exist }
        $map, $blank, $c2 = 1..3 | ForEach-Object { Import-SolaData "result$_.fits" }
        [Math]::Abs($blank.Scatter / $blank.Noise - 1) | Should -BeLessThan 0.2
        $anomaly = [Sola.Forward.Perturbation]::SoundSpeedAnomaly(0.05, 3, 30, 4).SeenBy($c2)[48, 48]
        [Math]::Abs($c2.Values[48, 48] - $anomaly) | Should -BeLessThan (2 * $c2.TotalError)
        $truth = [Sola.Forward.Perturbation]::Supergranulation(128).SeenBy($map)
        $both = $found = $wanted = 0
        foreach ($y in $map.Trusted.FirstY..$map.Trusted.LastY) {
            foreach ($x in $map.Trusted.FirstX..$map.Trusted.LastX) {
                $both += $truth[$y, $x] * $map.Values[$y, $x]
                $found += $map.Values[$y, $x] * $map.Values[$y, $x]
                $wanted += $truth[$y, $x] * $truth[$y, $x]
            }
        }
        $map.Trusted.Width | Should -BeGreaterThan 60
        $both / [Math]::Sqrt($found * $wanted) | Should -BeGreaterThan 0.9
    }
}

Describe 'The README' {
    It 'has a first example that runs' {
        $code = @(Get-Code README.md)[0]
        $code | Should -Match Measure-SolaTravelTime

        $null = Invoke-Fresh $code

        $maps = Import-SolaData flows.fits
        $maps | Should -HaveCount 9
        $maps[0].Trusted.Width * $maps[0].Trusted.Height | Should -BeGreaterThan ($maps[0].Values.Length / 2)
        'flows.png' | Should -Exist
    }
}
