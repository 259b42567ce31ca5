BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location $TestDrive
    $script:inputs = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits }
}

AfterAll {
    Pop-Location
}

Describe 'The default measurements' {
    It 'are differences for flows, means for c2, and both for both' {
        $flows, $sound = (New-SolaMeasurement), (New-SolaMeasurement -Quantity c2)

        $flows.Geometry | Should -Match '(oi|ew|ns)$'
        $sound.Geometry | Should -Match 'mn$'
        (New-SolaMeasurement -Quantity C2, vz, curl).Name | Should -BeExactly ($flows + $sound).Name
    }

    It 'leave half of a small field, and bring kernels of what they were chosen for' {
        $tau = New-SolaCube -Size 72, 80 -Hours 2 -Seed 1 | Measure-SolaTravelTime -Quantity c2

        $tau.Measurements | Should -BeExactly (New-SolaMeasurement -Quantity c2).Name[0, 1]
        0, 1 | ForEach-Object { [double]::IsNaN($tau.Values[$_, 40, 18]) } | Should -Be $false, $false
        (New-SolaKernel -TravelTime $tau -Size 5 -Height 0, -1 -WarningAction Ignore).Quantities | Should -Be c2
    }

    It 'refuse <Id>' -ForEach @(
        @{ Id = 'UnknownQuantity'; Given = @{ Quantity = 'rho' } }
        @{ Id = 'UnknownGeometry'; Given = @{ Filter = 'f' } }
        @{ Id = 'MeasurementsGivenTwice'; Given = @{ Quantity = 'vx'; Filter = 'f' } }
    ) {
        { New-SolaMeasurement @Given } | Should -Throw -ErrorId "$Id,*"
    }
}

Describe 'Get-SolaSignal' {
    It 'scales its powers as the square of what it is given' {
        $usual, $lively = (Get-SolaSignal), (Get-SolaSignal -Speed 400 -SoundSpeed 0.09)

        [Math]::Round($usual.Speed, 9), [Math]::Round($usual.SoundSpeed, 9) | Should -Be 200, 0.03
        [Math]::Round($lively.Spectrum[3].Swirling / $usual.Spectrum[3].Swirling, 9) | Should -Be 4
        [Math]::Round($lively.Spectrum[3].SoundSpeed / $usual.Spectrum[3].SoundSpeed, 9) | Should -Be 9
        { Get-SolaSignal -Speed 0 } | Should -Throw '*-Speed is 0*'
    }
}

Describe 'Measure-SolaSignal' {
    BeforeAll {
        $script:sun = [Sola.Forward.Perturbation]::Supergranulation(96, $inputs.Kernel.PixelSize, 400)
        $script:tau = New-SolaTravelTime $inputs.Kernel $sun -Noise $inputs.Noise -Seed 1 -Size 96 -Count 2
        $script:signal = $tau | Measure-SolaSignal @inputs -WarningAction Stop
    }

    It 'finds the speed of supergranules, and that they diverge' {
        $top = 'vx', 'vy' | ForEach-Object { $sun.Map($_, 0, 96, 96, $inputs.Kernel.PixelSize).ToArray() }

        [Math]::Abs($signal.Speed - ($top | Measure-Object -StandardDeviation).StandardDeviation) |
            Should -BeLessThan (3 * $signal.SpeedError)
        $signal.SpeedError | Should -BeLessThan (0.1 * $signal.Speed)
        $signal.Spectrum[3].Diverging | Should -BeGreaterThan (3 * $signal.Spectrum[3].Swirling)
        $signal.SoundSpeedError | Should -BeNullOrEmpty
    }

    It 'is shown, plotted, listed as CSV, and taken from its file by an inversion' {
        $signal | Export-SolaData signal.fits
        $signal | Export-SolaPlot signal.svg
        $signal.Spectrum | Export-Csv spectrum.csv
        $inversion = Invoke-SolaRlsInversion @inputs -Signal signal.fits -Quantity vx -Depth 1 -GridSize 48

        $signal | Out-String -Width 80 | Should -Match 'Speed \(m/s\).*Coherence'
        Get-Content signal.svg -Raw | Should -Match 'noise, swirling'
        [double[]] (Import-Csv spectrum.csv).DivergingError | Should -Be $signal.Spectrum.DivergingError
        $inversion.Settings.Signal.Speed | Should -Be $signal.Speed
    }
}
