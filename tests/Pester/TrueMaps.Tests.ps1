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
        $found = Get-Target $Quantity $Depth | Invoke-SolaInversion @pair -Mu $Mu

        Assert-Near ($found.RelativeMisfit * (1 + $Mu * $found.Noise * $found.Noise / $found.Misfit)) $Least 0.05
    }

    It 'give a map of vz the noise that was asked for' {
        $inversion = Get-Target vz 1 | Invoke-SolaInversion @pair -NoiseLevel 100
        $tau = New-SolaTravelTime $kernel -Noise $noise -Size 330, 270 -Seed 3

        $map = $inversion | Get-SolaMap $tau -Periodic -WarningAction Stop

        Assert-Near $map.Noise 100 1e-3
        Assert-Near $map.Scatter 100 0.08
    }

    It 'warn of a periodic map so narrow that they overlap' {
        $inversion = Get-Target vz 1 | Invoke-SolaInversion @pair -NoiseLevel 100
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
        Get-Target vz 2 | Measure-SolaLCurve @pair -Mu 1e-8, 1e-7 -MassConserving | Export-SolaData points.fits
        $point = (Import-SolaData points.fits)[0]

        $inversion = $point | Invoke-SolaInversion @pair

        $inversion.Settings.MassConserving | Should -BeTrue
        'Noise', 'Misfit' | ForEach-Object { Assert-Near $inversion.$_ $point.$_ 1e-6 }
    }
}

Describe 'A map of vz' {
    BeforeAll {
        $script:cell = [Sola.Forward.Perturbation]::Supergranule(300, 20)
        $script:tau = New-SolaTravelTime $kernel $cell -Size 128
    }

    It 'has the wrong sign without -MassConserving, and a warning that names it' {
        $map = Get-Target vz 1 | Invoke-SolaInversion @pair -NoiseLevel 5 -WarningVariable warnings | Get-SolaMap $tau

        $map.Values[64, 64] | Should -BeLessThan 0
        $warnings.Message -like '*vz at 1 Mm*wrong sign*-MassConserving*' | Should -HaveCount 1
    }

    It 'is the upflow as the target smooths it with -MassConserving, which is saved and plotted' {
        $inversion = Get-Target vz 2 | Invoke-SolaInversion @pair -MassConserving -WarningVariable warnings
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
        $inversion = Get-Target vz 1 | Invoke-SolaInversion @pair -MassConserving -NoiseLevel $_

        Assert-Near $inversion.Noise $_ 1e-3
        $inversion.RelativeMisfit | Should -BeLessThan 0.005
    }

    It 'needs kernels for the whole flow, and -Model needs -MassConserving' {
        $partial = $measurements[0] | New-SolaKernel -Quantity vz -LayerCount 8 -WarningAction Ignore

        { Get-Target vz 1 | Invoke-SolaInversion -Kernel $partial -Noise $noise -MassConserving } |
            Should -Throw '*vx, vy and vz*' -ErrorId 'NoFlowKernels,*'
        { Get-Target vz 1 | Invoke-SolaInversion @pair -Model (Get-SolaModel) } | Should -Throw -ErrorId 'ModelUnused,*'
    }
}

Describe 'With no trade-off given' {
    It 'a deep flow gets less noise than its signal, and the user is told' {
        $inversion = Get-Target vx 3.5 | Invoke-SolaInversion @pair -WarningVariable warnings

        $inversion.Noise | Should -BeLessThan 30
        $warnings.Message | Should -BeLike "*corner*vx at 3.5 Mm*typical flow*-NoiseLevel *"
    }

    It 'a periodic grid keeps the corner, and the warning names a level that works' {
        $corner = Get-Target vx 3.5 | Invoke-SolaInversion @pair -GridSize 150 -WarningVariable warnings

        $corner.Noise | Should -BeGreaterThan 150
        $level = [double] [regex]::Match("$($warnings.Message)", 'Try -NoiseLevel (\d+)').Groups[1].Value
        (Get-Target vx 3.5 | Invoke-SolaInversion @pair -NoiseLevel $level).RelativeMisfit | Should -BeLessThan 0.8
    }

    It 'a list of mu that holds <Count> corners gives <Warnings> warnings' -ForEach @(
        @{ Mu = 1, 10, 100, 1000; Count = 0; Warnings = 1 }
        @{ Mu = 1e-9, 1e-8, 1e-7, 1e-6, 1e-5; Count = 1; Warnings = 0 }
    ) {
        $null = Get-Target vx 1 | Measure-SolaLCurve @pair -Mu $Mu -WarningVariable said

        @($said | Where-Object Message -Like '*holds no corner*near *e-8*') | Should -HaveCount $Warnings
    }
}
