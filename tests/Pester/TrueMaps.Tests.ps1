# Compact weights, mass conservation and the default trade-off, on Sola's own kernels.
BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive
    $script:measurements = New-SolaMeasurement -Filter f, p1, p2 -Geometry oi, ew, ns -Distance 8, 14, 20
    $script:kernel = $measurements | New-SolaKernel
    $script:noise = $measurements | New-SolaNoise -Hours 24
    $script:pair = @{ Kernel = $kernel; Noise = $noise; WarningAction = 'SilentlyContinue' }

    function Get-Target([string[]] $Quantity, [double[]] $Depth) {
        New-SolaTarget -Depth $Depth -Quantity $Quantity -Fwhm 15 -DepthFwhm 2
    }

    function Assert-Near([double] $Actual, [double] $Expected, [double] $Share) {
        [Math]::Abs($Actual / $Expected - 1) | Should -BeLessThan $Share
    }
}

AfterAll {
    Pop-Location
}

Describe 'Compact weights' {
    # The least costs are those of conjugate gradients in NumPy, on every weight within 37 pixels.
    It 'cost within 5 % of the least for <Quantity> at <Depth> Mm and mu <Mu>' -ForEach @(
        @{ Quantity = 'vx'; Depth = 1; Mu = 4e-8; Least = 0.099 }
        @{ Quantity = 'vx'; Depth = 3.5; Mu = 3e-9; Least = 0.221 }
        @{ Quantity = 'vz'; Depth = 1; Mu = 1e-8; Least = 0.473 }
        @{ Quantity = 'vz'; Depth = 1; Mu = 1e-9; Least = 0.418 }
    ) {
        $found = Get-Target $Quantity $Depth | Invoke-SolaInversion @pair -Mu $Mu -MassConserving:$false

        Assert-Near ($found.RelativeMisfit * (1 + $Mu * $found.Noise * $found.Noise / $found.Misfit)) $Least 0.05
    }

    It 'give a map of vz the noise that was asked for' {
        $inversion = Get-Target vz 1 | Invoke-SolaInversion @pair -NoiseLevel 100 -MassConserving:$false
        $tau = New-SolaTravelTime $kernel -Noise $noise -Size 330, 270 -Seed 3

        $map = $inversion | Get-SolaMap $tau -Periodic -WarningAction Stop

        Assert-Near $map.Noise 100 1e-3
        Assert-Near $map.Scatter 100 0.08
    }

    It 'warn of a periodic map so narrow that they overlap' {
        $inversion = Get-Target vz 1 | Invoke-SolaInversion @pair -NoiseLevel 100 -MassConserving:$false
        $narrow = New-SolaTravelTime $kernel -Noise $noise -Size 200, 24 -Seed 3

        { $inversion | Get-SolaMap $narrow -Periodic -WarningAction Stop 3> $null } |
            Should -Throw "*200 x 24*overlap*$(2 * $inversion.Settings.Reach + 1) pixels*"
    }

    It 'leave the middle of an HMI patch trusted, even with its longest annulus' {
        $long = New-SolaMeasurement -HmiAnnulus 11 -Geometry ew
        $wide = @{ Kernel = $long | New-SolaKernel -LayerCount 16; Noise = $long | New-SolaNoise -Hours 8 }

        $inversion = Get-Target vx 5 | Invoke-SolaInversion @wide -Mu 1e-7 -WarningAction Ignore
        $map = $inversion | Get-SolaMap (New-SolaTravelTime $wide.Kernel -Noise $wide.Noise -Size 256 -Seed 3)

        $map.Coverage[128, 128] | Should -BeGreaterThan 0.99
    }

    It 'give the same vz from a box twice as wide' {
        $wide = $pair.Clone()
        $wide.Kernel = $measurements | New-SolaKernel -Size 151

        $results = $pair, $wide | ForEach-Object { Get-Target vz 1 | Invoke-SolaInversion @_ -Mu 1e-8 }

        'Noise', 'RelativeMisfit', 'Radius' | ForEach-Object { Assert-Near $results[1].$_ $results[0].$_ 0.05 }
    }

    It 'are repeated from a saved point of an L-curve' {
        Get-Target vz 2 | Measure-SolaLCurve @pair -Mu 0.5, 2 -Signal (Get-SolaSignal -Speed 120) |
            Export-SolaData points.fits
        $point = (Import-SolaData points.fits)[0]

        $inversion = $point | Invoke-SolaInversion @pair

        $inversion.Settings.MassConserving | Should -BeTrue
        Assert-Near $inversion.Settings.Signal.Speed 120 1e-9
        'Noise', 'Misfit' | ForEach-Object { Assert-Near $inversion.$_ $point.$_ 1e-6 }
    }
}

Describe 'A map of vz' {
    BeforeAll {
        $script:cell = [Sola.Forward.Perturbation]::Supergranule(300, 20)
        $script:tau = New-SolaTravelTime $kernel $cell -Size 128
    }

    It 'has the wrong sign without mass conservation, and figures and a warning that say so' {
        $map = Get-Target vz 1 |
            Invoke-SolaInversion @pair -NoiseLevel 5 -MassConserving:$false -WarningVariable warnings | Get-SolaMap $tau

        $map.ExpectedCorrelation | Should -BeLessThan 0
        $map.Values[64, 64] | Should -BeLessThan 0
        $warnings.Message -like '*vz at 1 Mm*wrong sign*-MassConserving*' | Should -HaveCount 1
    }

    It 'is the upflow as the target smooths it with nothing set, which is saved and plotted' {
        $inversion = Get-Target vz 2 | Invoke-SolaInversion @pair -WarningVariable warnings
        $inversion | Export-SolaData vz.fits
        $averaging = Import-SolaData vz.fits | Get-SolaAveragingKernel -Kernel $kernel -WarningAction Stop
        $map = Import-SolaData vz.fits | Get-SolaMap $tau

        $sum = $total = 0
        foreach ($z in 0..25) {
            foreach ($r in 0..24) {
                $weight = ($r + 0.5) * [Math]::Pow(0.5, [Math]::Pow(($r + 0.5) / 7.5, 2) + [Math]::Pow($z / 5 - 2, 2))
                $sum += $weight * $cell.At('vz', $r + 0.5, 0, $z / 5)
                $total += $weight
            }
        }
        Assert-Near $map.Values[64, 64] ($sum / $total) 0.2
        $warnings | Should -BeNullOrEmpty
        $averaging.Settings.MassConserving | Should -BeTrue
        $map | Export-SolaPlot vz.svg
        Get-Content vz.svg -Raw | Should -Match 'mass-conserving'
    }

    It 'meets a level of <_> m/s, though its target is matched with far less noise' -ForEach 20, 50 {
        $inversion = Get-Target vz 1 | Invoke-SolaInversion @pair -NoiseLevel $_

        Assert-Near $inversion.Noise $_ 1e-3
        $inversion.RelativeMisfit | Should -BeLessThan 0.005
    }

    It 'needs kernels for the whole flow, and -Model needs mass conservation' {
        $partial = $measurements[0] | New-SolaKernel -Quantity vz -LayerCount 8 -WarningAction Ignore

        { Get-Target vz 1 | Invoke-SolaInversion -Kernel $partial -Noise $noise -MassConserving } |
            Should -Throw '*vx, vy and vz*' -ErrorId 'NoFlowKernels,*'
        { Get-Target vz 1 | Invoke-SolaInversion @pair -Model (Get-SolaModel) -GridSize 100 } |
            Should -Throw -ErrorId 'ModelUnused,*'
    }
}

Describe 'With no trade-off given' {
    It 'flows get the least total error, and no warning' {
        $best = Get-Target vx, vz, div, curl 2 | Invoke-SolaInversion @pair -WarningVariable warnings

        $warnings | Should -BeNullOrEmpty
        $best.Mu | Should -Be 1, 1, 1, 1
        $best.Unit | Should -Be 'm/s', 'm/s', '1/s', '1/s'
        $signal = Get-SolaSignal
        foreach ($other in @{ Mu = 0.3; Signal = $signal }, @{ Mu = 3; Signal = $signal }, @{ Mu = 1e-7 }) {
            $worse = Get-Target vx, vz, div, curl 2 | Invoke-SolaInversion @pair @other
            0..3 | ForEach-Object { $worse[$_].TotalError | Should -BeGreaterThan $best[$_].TotalError }
        }
    }

    It 'targets that the data cannot reach are named, and their kernels show what the maps follow' {
        $shallow, $deep, $deeper = Get-Target vz 2, 8, 10 | Invoke-SolaInversion @pair -WarningVariable warnings

        $shallow.OutOfReach, $deep.OutOfReach, $deeper.OutOfReach | Should -Be $false, $true, $true
        $deep.ReachedDepth | Should -BeLessThan 5
        $deep.ReachedDepthFwhm | Should -BeGreaterThan 3
        $warnings.Message | Should -BeLike 'Out of reach*vz at 8 Mm follows*vz at 10 Mm follows*'
        $deep | Get-SolaAveragingKernel | Export-SolaPlot deep.svg
        Get-Content deep.svg -Raw | Should -Match 'out of reach'
    }

    It 'a periodic grid keeps the paper''s problem and its corner, with a warning of the noise' {
        $corner = Get-Target vx 3.5, 4 | Invoke-SolaInversion @pair -GridSize 150 -WarningVariable warnings

        $corner[0].Settings.MassConserving | Should -BeFalse
        $corner[0].Noise | Should -BeGreaterThan 150
        $warnings.Message -like '*vx at 3.5 and 4 Mm will be mostly noise*' | Should -HaveCount 1
    }

    It 'a list of mu that holds <Count> corners gives <Warnings> warnings' -ForEach @(
        @{ Mu = 1, 10, 100, 1000; Count = 0; Warnings = 1 }
        @{ Mu = 1e-9, 1e-8, 1e-7, 1e-6, 1e-5; Count = 1; Warnings = 0 }
    ) {
        $null = Get-Target vx 1 | Measure-SolaLCurve @pair -Mu $Mu -WarningVariable said

        @($said | Where-Object Message -Like '*holds no corner*near *e-8*') | Should -HaveCount $Warnings
    }
}
